"""The default methods of `wavecol compare`, and auto, on published instances, as one Markdown table.

python benchmarks/comparison.py [--data FOLDER] [--methods METHOD...]
"""

import argparse
from pathlib import Path

import wavecol

METHODS = "auto", "cg", "lagrangean", "branch-and-price", "rwa-s"
CASES = ("nsf-uniform", 10), ("eon-373", 10), ("brazil", 14), ("nsf-sym", 32), ("nsf-asym-noise", 16), ("eon-sym", 2)

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"), help="see docs/benchmarks.md")
    parser.add_argument("--methods", nargs="+", default=METHODS, metavar="METHOD")
    arguments = parser.parse_args()
    if not (folder := arguments.data / "max-rwa").is_dir():
        parser.error(f"no folder {folder}; docs/benchmarks.md says where the instances come from")
    methods = arguments.methods
    wavecol.compare(wavecol.read("nsf-sym"), methods, wavelengths=2)  # loads the kernels
    trials: list[wavecol.Trial] = []
    for name, wavelengths in CASES:
        instance = wavecol.read(folder / f"{name}.json")
        trials += wavecol.compare(instance, methods, wavelengths=wavelengths, time_limit=20, shorten=False).trials
    print(wavecol.Comparison(tuple(trials)).to_markdown())
