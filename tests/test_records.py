import csv
from pathlib import Path

import pytest

import wavecol

ROOT = Path(__file__).parent.parent
DATA = ROOT.parent / "shared" / "data" / "min-rwa"


@pytest.mark.skipif(not DATA.is_dir(), reason="the standard instances are not here")
@pytest.mark.parametrize("path", sorted(ROOT.glob("benchmarks/records/*.json.xz")), ids=lambda path: path.name)
def test_a_record_plan_passes_its_check_and_beats_the_best_known_value(path):
    rows = csv.DictReader((DATA / "best-known.csv").read_text().splitlines())
    (row,) = (row for row in rows if path.name == f"{row['instance']}.json.xz")
    result = wavecol.read_result(path)
    verdict = wavecol.check(wavecol.read(DATA / row["network"], DATA / row["traffic"]), result)
    assert (verdict.faults, len(verdict.verified)) == ([], 2)
    assert result.objective < int(row["best_known"])
