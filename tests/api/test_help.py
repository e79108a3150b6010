"""The flags, the help and a manifest's columns follow from the declarations."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from wavecol import Options
from wavecol.cli import flags, main
from wavecol.models import PROBLEMS


def output(*words):
    ran = CliRunner().invoke(main, words, catch_exceptions=False)
    assert ran.exit_code == 0, ran.output
    return ran.stdout


def test_solve_lists_every_option_once_with_the_common_ones_first():
    text = output("solve", "--help")
    listed = re.findall(r"^  (?:-\w, )?(--[\w-]+)", text, re.MULTILINE)
    assert all(listed.count(flags.spelling(name)) == 1 for name in Options.declarations())
    assert set(listed[:5]) == {"--output", "--problem", "--method", "--time-limit", "--wavelengths"}
    assert re.search(r"^Rules for a network design \(gwndp\):\n  --fixed-topology", text, re.MULTILINE)


def test_every_command_is_listed_and_its_example_works(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert re.findall(r"^  ([a-z][a-z-]+)  ", output("--help"), re.MULTILINE) == list(main.commands)
    for name, command in main.commands.items():
        _, *words = shlex.split(output(name, "--help").partition("Example:\n")[2].splitlines()[0])
        assert words[0] == name
        if name in (
            "batch",
            "compile",
            "gnpy",
            "gnpy-check",
        ):  # they start processes or need files, and have tests of their own
            command.make_context(name, words[1:])
        else:
            output(*words)


@pytest.mark.parametrize("problem", PROBLEMS.values(), ids=PROBLEMS)
def test_methods_shows_what_applies_to_a_problem(problem):
    listed = set(re.findall(r"^  (\S+)", output("methods", problem.name), re.MULTILINE))
    options = {flags.spelling(name) for name in Options.declarations() if problem.methods_taking(name)}
    assert listed == {*problem.methods, *options}


def test_methods_says_which_take_an_option():
    assert "[1 5] Methods: ts-h1, ts-h2." in " ".join(output("methods", "gwndp").split())
    assert 'did you mean "gwndp"' in CliRunner().invoke(main, ["methods", "gwnpd"]).stderr


def test_help_imports_no_slow_library():
    program = "import sys, wavecol.cli; print({'numpy', 'rich', 'pydantic', 'joblib'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "set()\n"


def test_a_new_problem_gets_its_flags_refusals_and_columns_with_no_other_edit(tmp_path):
    (tmp_path / "runs.csv").write_text("instance,polish,finish,grit\nnsf-sym,no,10,2 3\n")
    script = Path(__file__).parent.parent / "support" / "new_problem.py"
    assert subprocess.check_output([sys.executable, script], cwd=tmp_path, text=True).splitlines() == [
        "--no-polish: Do not polish the plan.",
        "{'polish': False, 'finish': 'matt', 'grit': (2, 3)}",
        "{'source': 'nsf-sym', 'polish': False, 'finish': '10', 'grit': [2, 3]}",
        "[] ['polish'] [] True",
        "wavecol: nsf-sym: min-rwa does not take the option finish",
    ]
