import gc
import os

import pytest
from hypothesis import HealthCheck, settings

import smawire

# As the command line does, before numpy loads: threads and sweeps only slow the workers down.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
gc.set_threshold(200_000)

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=100,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def sample_results(tmp_path_factory):
    """The full simulated campaign, run to the end."""
    from smawire.study.new import simulate_study

    root = tmp_path_factory.mktemp("sample")
    simulate_study(root)
    return smawire.run(root)


@pytest.fixture(scope="session")
def sample(sample_results):
    """Its folder, which tests must not change."""
    return sample_results._root
