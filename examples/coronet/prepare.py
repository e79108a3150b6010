"""Write GNPy's CORONET CONUS network and equipment into the present folder, with made-up traffic for them."""

import csv
import json
import random
import shutil
from importlib.resources import files
from itertools import combinations
from pathlib import Path

import networkx as nx

import wavecol

DATA = Path(str(files("gnpy") / "example-data"))


def main() -> None:
    topology = json.loads((DATA / "CORONET_CONUS_Topology.json").read_text(encoding="utf-8"))
    topology.pop("metadata", None)  # GNPy 3.0.1 refuses its own file with it
    Path("coronet.json").write_text(json.dumps(topology), encoding="utf-8")
    shutil.copy(DATA / "eqpt_config.json", "equipment.json")

    graph, rng = wavecol.to_networkx(wavecol.read("coronet.json")), random.Random(0)
    km = dict(nx.all_pairs_dijkstra_path_length(graph, weight="km"))
    near = [(u, v) for u, v in combinations(graph, 2) if km[u][v] <= 900]
    far = [(u, v) for u, v in combinations(graph, 2) if 900 < km[u][v] <= 2140]
    rows = [(u, v, rng.choice([1, 1, 2]), rng.choice([100, 200, 300, 400])) for u, v in rng.sample(near, 140)]
    rows += [(u, v, 1, 100) for u, v in rng.sample(far, 20)]
    with Path("traffic.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([("source", "target", "count", "Gb/s"), *rows])


if __name__ == "__main__":
    main()
