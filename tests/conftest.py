import pytest
from hypothesis import HealthCheck, settings

import smawire
from smawire.study.new import simulate_study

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
    root = tmp_path_factory.mktemp("sample")
    simulate_study(root)
    return smawire.run(root)


@pytest.fixture(scope="session")
def sample(sample_results):
    """Its folder, which tests must not change."""
    return sample_results._root
