"""The processor time of short commands, as a ratio to that of another version in the same run.

python benchmarks/start_up.py OTHER

OTHER is a folder that holds that version's package, such as `pip install --no-deps --target OTHER` makes.
"""

import argparse
import os
import re
import resource
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

_COMMANDS = "--help", "solve nsf-uniform -w 12"


def outside_the_solver(command: str, environment: dict[str, str]) -> float:
    """The command's processor time, less the time that it reports for solving."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    printed = subprocess.check_output([sys.executable, "-m", "wavecol", *command.split()], env=environment, text=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    solving = re.search(r"^time +([\d.]+) s", printed, re.MULTILINE)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime - (float(solving[1]) if solving else 0)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("other", type=Path, metavar="OTHER")
    parser.add_argument("--other-cache", help="its NUMBA_CACHE_DIR, if it has a warm one")
    parser.add_argument("--repeats", type=int, default=15)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        ours = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": scratch}
        theirs = ours | {"PYTHONPATH": str(arguments.other), "NUMBA_CACHE_DIR": arguments.other_cache or scratch}
        for command in _COMMANDS:
            pairs = [
                [outside_the_solver(command, each) for each in (ours, theirs)] for _ in range(1 + arguments.repeats)
            ]
            now, then = (median(times) for times in zip(*pairs[1:], strict=True))  # the first pair fills the caches
            print(f"wavecol {command}: {now:.2f} s against {then:.2f} s, a ratio of {now / then:.2f}")


if __name__ == "__main__":
    main()
