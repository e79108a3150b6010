"""Reading large files, and refusing those that pass a limit. Times are of the processor.

python benchmarks/reading.py [requests] [refusals]
"""

import resource
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Iterator
from pathlib import Path

from harness import Runner, Target, main

import wavecol

CAP = 2_000_000 * 1024  # bytes of address space


def requests(_data: Path, _run: Runner) -> Iterator[Target]:
    """A million requests on 10,000 nodes, nearly each between a pair of its own."""
    instance = wavecol.generate("torus", nodes=10_000, pattern="random", requests=1_000_000)
    index = instance.node_index
    links = [(index[link.source], index[link.target]) for link in instance.links]
    pairs = [(index[d.source], index[d.target]) for d in instance.demands for _ in range(d.count)]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        wavecol.write(instance, folder / "i.json")
        del instance
        (folder / "i.net").write_text(f"10000 {2 * len(links)}\n" + "".join(f"{u} {v}\n{v} {u}\n" for u, v in links))
        (folder / "i.trf").write_text(f"{len(pairs)}\n" + "".join(f"{u} {v}\n" for u, v in pairs))
        (folder / "i.csv").write_text("source,target,count\n" + "".join(f"{u},{v},1\n" for u, v in pairs))
        del pairs
        for files in (("i.json",), ("i.net", "i.trf"), ("i.net", "i.csv")):
            began = time.process_time()
            wavecol.read(*(folder / file for file in files))
            took = time.process_time() - began
            yield f"{files[-1][1:]}: {took:.1f} s, within 5 s", took <= 5


def refusals(_data: Path, _run: Runner) -> Iterator[Target]:
    """6,500,000 links as a table and as an edge list, and a workbook that unpacks to 3 GB, each under the cap."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for file, header, gap in (("links.csv", "source,target,km\n", ","), ("links.txt", "", " ")):
            with (folder / file).open("w") as text:
                text.write(header)
                text.writelines(f"n{i % 9973}{gap}m{i % 9967}{gap}{i % 900}\n" for i in range(6_500_000))
        with (
            zipfile.ZipFile(folder / "links.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
            archive.open("xl/worksheets/sheet1.xml", "w", force_zip64=True) as sheet,
        ):
            sheet.writelines(b"<row/>" * 500_000 for _ in range(1000))
        for path in sorted(folder.iterdir()):
            before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
            done = subprocess.run(
                [sys.executable, "-m", "wavecol", "info", str(path)],
                capture_output=True,
                text=True,
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (CAP, CAP)),
            )
            took = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
            refused = done.returncode == 2 and "limit" in done.stderr
            yield (
                f"{path.suffix}: exit {done.returncode} after {took:.1f} s, refused within 10 s",
                refused and took <= 10,
            )


if __name__ == "__main__":
    main(__doc__, {"requests": requests, "refusals": refusals})
