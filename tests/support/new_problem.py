"""A script that enters a problem with options of its own in the table, and prints what follows from that."""

import importlib.util
import sys
from dataclasses import dataclass, replace

# The table must change before wavecol's `__init__` reads it.
sys.modules["wavecol"] = package = importlib.util.module_from_spec(importlib.util.find_spec("wavecol"))

from wavecol.models import PROBLEMS  # noqa: E402
from wavecol.models.core.declarations import OptionGroup, one_of, option, switch  # noqa: E402
from wavecol.models.core.problem import names  # noqa: E402


@dataclass(frozen=True, kw_only=True)
class Polishing(OptionGroup):
    title = "Polishing"

    polish: bool = switch("Polish the plan.", default=True)
    finish: str | None = option(None, "matt|gloss", "The finish.", one_of("matt", "gloss"))
    grit: tuple[int, int] = option((1, 2), "A B", "The first and the last grit.", lambda *_: None)


def show():
    from click.testing import CliRunner

    from wavecol.batching.manifest import read_manifest
    from wavecol.cli import main, options
    from wavecol.models.core.choice import given, make_options

    solve = main.commands["solve"]
    print(*(f"{each.opts[0]}: {each.help}" for each in solve.params if each.name == "polish"))
    print(
        options.solving(
            solve.make_context("solve", ["x", "--no-polish", "--finish", "matt", "--grit", "2", "3"]).params
            | {"source": None}
        )
    )
    print(next(read_manifest("runs.csv")).arguments)
    print(*(given({"polish": value}) for value in (False, True, None)), make_options({"polish": None}).polish)
    print(CliRunner().invoke(main, ["solve", "nsf-sym", "--finish", "matt"]).stderr, end="")


if __name__ == "__main__":
    method = replace(PROBLEMS["colouring"].methods["auto"], honours=names(Polishing))
    PROBLEMS["polished"] = replace(
        PROBLEMS["colouring"], name="polished", methods={"auto": method}, settings=(Polishing,)
    )
    package.__spec__.loader.exec_module(package)
    show()
