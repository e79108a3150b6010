"""The default methods of `wavecol compare`, and auto, on published instances, as one Markdown table.

python benchmarks/comparison.py [FOLDER]
"""

import sys
from pathlib import Path

import wavecol

METHODS = "auto", "cg", "lagrangean", "branch-and-price", "rwa-s"
CASES = ("nsf-uniform", 10), ("eon-373", 10), ("brazil", 14), ("nsf-sym", 32), ("nsf-asym-noise", 16), ("eon-sym", 2)

if __name__ == "__main__":
    folder = Path(sys.argv[1] if len(sys.argv) > 1 else "../shared/data") / "max-rwa"
    wavecol.compare(wavecol.read("nsf-sym"), METHODS, wavelengths=2)  # loads the kernels
    trials: list[wavecol.Trial] = []
    for name, wavelengths in CASES:
        instance = wavecol.read(folder / f"{name}.json")
        trials += wavecol.compare(instance, METHODS, wavelengths=wavelengths, time_limit=20, shorten=False).trials
    print(wavecol.Comparison(tuple(trials)).to_markdown())
