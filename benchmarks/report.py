"""How fast the report of 10,000 lightpaths on germany50 is written, opens and answers, in headless Chromium.

python benchmarks/report.py

It fails if a report takes more than 2 s to open.
"""

import argparse
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from browser import chromium

import wavecol

_MOST_SECONDS = 2

# Each action is timed until the frame that shows it has been drawn. Opening counts from the start of the navigation.
_TIMED = """
const done = arguments[0];
let began = performance.now();
%s;
requestAnimationFrame(() => requestAnimationFrame(() => done((performance.now() - began) / 1000)));
"""
_ACTIONS = {
    "open": "began = 0; document.querySelector('#lightpaths td').textContent",
    "search": "search.value = 'berlin'; search.dispatchEvent(new Event('input'))",
    "sort": "search.value = ''; document.querySelectorAll('#lightpaths th button')[1].click()",
    "pick the busiest link": "document.querySelector('#strips button').click()",
}


def plans(lightpaths: int) -> Iterator[tuple[str, wavecol.Instance, wavecol.Result]]:
    """First-fit plans, whose spectrum is more splintered than that of good ones."""
    fixed = wavecol.read("sndlib/germany50", line_rate=10)
    flexible = wavecol.read("sndlib/germany50", modes="default", guard=1)
    for name, network, protection in (
        ("fixed grid", fixed, None),
        ("fixed grid, dedicated backups", fixed, "dedicated"),
        ("flexible grid", flexible, None),
    ):
        instance = wavecol.generate(network, pattern="random", requests=lightpaths)
        yield name, instance, wavecol.solve(instance, method="first-fit", protection=protection)


def browse(page: Path) -> dict[str, float]:
    """The seconds of each action, in a browser that has just started."""
    with chromium() as browser:
        browser.execute_cdp_cmd("Performance.enable", {})
        browser.get(page.as_uri())
        times = {}
        for action, script in _ACTIONS.items():
            times[action] = browser.execute_async_script(_TIMED % script)
            if action == "open":  # a figure that other programs disturb less
                metrics = browser.execute_cdp_cmd("Performance.getMetrics", {})["metrics"]
                times["open, in processor time"] = next(m["value"] for m in metrics if m["name"] == "ProcessTime")
        return times


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--lightpaths", type=int, default=10_000)
    parser.add_argument("--repeats", type=int, default=5)
    arguments = parser.parse_args()
    slowest = 0.0
    with tempfile.TemporaryDirectory() as scratch:
        page = Path(scratch) / "report.html"
        for name, instance, result in plans(arguments.lightpaths):
            began = time.process_time()
            wavecol.write_report(instance, result, page)
            writing = time.process_time() - began
            print(f"{name}: {len(result.lightpaths):,} lightpaths, {page.stat().st_size / 1e6:.1f} MB")
            print(f"  {'write, in processor time':<26}{writing:.1f} s")
            runs = [browse(page) for _ in range(arguments.repeats)]
            for action in runs[0]:
                times = [run[action] for run in runs]
                print(f"  {action:<26}median {median(times):.2f} s, at most {max(times):.2f} s", flush=True)
            slowest = max(slowest, *(run["open"] for run in runs))
    sys.exit(slowest > _MOST_SECONDS)


if __name__ == "__main__":
    main()
