"""The manual against the code. Run as a script, this rewrites the tables of methods and of options.

Every ``sh``, ``python`` and ``json`` block is run or read, and a ``text`` block must quote what the one before printed.
A ``bash`` block needs a fresh machine, a cluster or the benchmark data: .ci/run, the Dask test and the benchmarks run
those. ``make docs`` checks the links.
"""

import re
import shlex
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from click.testing import CliRunner

import wavecol
from wavecol.cli import flags, main
from wavecol.instances.files import Content
from wavecol.models import PROBLEMS

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^```(sh|python|json|text)\n(.*?)^```", re.DOTALL | re.MULTILINE)
PROBLEMS_PAGE = ROOT / "docs/problems.md"


def table_of_methods():
    """Problems that have a method in common, with the same options, share its row."""
    rows = {}
    for problem in PROBLEMS.values():
        for name, method in problem.methods.items():
            options = ", ".join(sorted(method.honours - {"wavelengths"}))
            rows.setdefault((name, method.summary, method.proves, method.source, options), []).append(
                f"`{problem.name}`"
            )
    lines = [
        f"| {', '.join(problems)} | `{name}` | {proves} | {source} | {options} |\n"
        for (name, _, proves, source, options), problems in rows.items()
    ]
    return "| Problem | Method | Proves | Source | Options |\n|---|---|---|---|---|\n" + "".join(lines)


def table_of_options():
    lines = []
    for name in flags.SOLVER_OPTIONS:
        taking = flags.problems_taking(name)
        problems = "All" if len(taking) == len(PROBLEMS) else ", ".join(f"`{problem}`" for problem in taking)
        cells = f"`{flags.usage(name)}`", flags.explanation(name), problems
        lines.append("| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |\n")
    return "| Option | Meaning [default] | Problems |\n|---|---|---|\n" + "".join(lines)


def with_tables(text):
    for name, table in (("methods", table_of_methods()), ("options", table_of_options())):
        before, rest = text.split(mark := f"<!-- {name} -->\n")
        text = before + mark + table + rest[rest.index("<!-- end -->") :]
    return text


def test_the_tables_are_the_codes():
    text = PROBLEMS_PAGE.read_text(encoding="utf-8")
    assert text == with_tables(text), "run python tests/test_docs.py"


@pytest.mark.parametrize("problem", PROBLEMS.values(), ids=PROBLEMS)
def test_a_method_has_a_bound_if_and_only_if_the_table_says_so(problem):
    instance = wavecol.generate("ring", nodes=4)
    flexible = replace(instance, spectrum=wavecol.FlexGrid(), demands=[replace(d, slots=2) for d in instance.demands])
    instance, options = {
        "max-rsa": (flexible, {"wavelengths": 3}),
        "min-rsa": (flexible, {}),
        "max-rwa": (instance, {"wavelengths": 1}),
        "gwndp": (wavecol.generate(nodes=3), {}),
        "colouring": (wavecol.read(ROOT / "tests/samples/formats/graph.col"), {}),
        "ltd": (instance, {"degree": 2}),
        "ltd-rwa": (instance, {"degree": 2, "wavelengths": 2}),
    }.get(problem.name, (instance, {}))
    for name, method in problem.methods.items():
        result = wavecol.solve(
            instance, problem.name, name, iterations=None if method.proves == "optimum" else 20, **options
        )
        assert (result.bound is None) == (method.proves == "nothing"), name
        assert result.status == "optimal" or method.proves != "optimum", name


def test_no_formula_stands_between_bare_dollar_signs():
    """The built manual would show it as TeX, and in the repository Markdown may alter it."""
    pages = [*PAGES, *ROOT.glob("docs/methods/*.md")]
    code = re.compile(r"^```.*?^```|\$`[^`]+`\$|`[^`]+`", re.DOTALL | re.MULTILINE)
    assert [page.name for page in pages if "$" in code.sub("", page.read_text(encoding="utf-8"))] == []


def run_commands(block):
    printed = ""
    for line in block.replace("\\\n", " ").splitlines():
        program, *words = shlex.split(line)
        ran = CliRunner().invoke(main, words, catch_exceptions=False)
        assert (program, ran.exit_code) == ("wavecol", 0), f"{line}\n{ran.output}"
        printed += ran.output
    return printed


@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(page.read_text(encoding="utf-8"))], ids=lambda page: page.name
)
def test_a_pages_examples_work(page, tmp_path, monkeypatch, capsys):
    for folder in ("examples", "tests/samples"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    printed = ""
    for language, block in BLOCK.findall(page.read_text(encoding="utf-8")):
        if language == "sh":
            printed = run_commands(block)
        elif language == "python":
            exec(block, {})
            printed = capsys.readouterr().out
        elif language == "json":
            assert wavecol.read(Content("block", block.encode())).requests
        else:
            assert [line for line in block.splitlines() if line not in printed] == [], printed


if __name__ == "__main__":
    PROBLEMS_PAGE.write_text(with_tables(PROBLEMS_PAGE.read_text(encoding="utf-8")), encoding="utf-8")
