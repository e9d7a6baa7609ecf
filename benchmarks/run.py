"""Time smawire side by side with a baseline, and print both figures and their ratio.

    python reproduce.py benchmark                  runs every benchmark
    python reproduce.py benchmark release table    runs those that are named

The campaign is ../shared/campaign if that is there, and otherwise the simulated sample.
`release` and `memory` compare with the last release, which they take from git.
"""

import argparse
import tempfile
import warnings
from pathlib import Path

import single_tasks
import whole_study
from measuring import print_header

import smawire

# Each benchmark is given an empty folder to work in.
BENCHMARKS = {
    "release": whole_study.against_last_release,
    "run": whole_study.against_plain_script,
    "dvc": whole_study.under_dvc,
    "scale": whole_study.larger_campaigns,
    "memory": whole_study.peak_memory,
    "table": single_tasks.read_table,
    "strings": single_tasks.read_reading_strings,
    "start": single_tasks.start_up,
    "predict": single_tasks.many_predictions,
    "watch": single_tasks.refresh_of_watch,
}


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(BENCHMARKS))
    names = parser.parse_args().names or list(BENCHMARKS)
    for name in names:
        if name not in BENCHMARKS:
            parser.error(f"there is no benchmark {name!r}; choose from {', '.join(BENCHMARKS)}")

    warnings.simplefilter("ignore", smawire.RangeWarning)
    print_header()
    for name in names:
        with tempfile.TemporaryDirectory() as folder:
            BENCHMARKS[name](Path(folder))


if __name__ == "__main__":
    main()
