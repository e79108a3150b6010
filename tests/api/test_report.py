"""The report in a real browser."""

import runpy
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.select import Select
from selenium.webdriver.support.wait import WebDriverWait

import wavecol
from wavecol import Backup, Demand, Instance, Lightpath, Link, Node, Result

from support.networks import network

ROOT = Path(__file__).parent.parent.parent
NAMES = "</script><script>document.title='run'</script>", "$x^$ ${1} {{ 2 }}", 'R&D "<b>" \'<!--', "__proto__"


def sample(name):
    instance, result = (ROOT / f"tests/samples/{kind}-1-{name}.json" for kind in ("instance", "result"))
    return wavecol.read(instance), wavecol.read_result(result)


class Page:
    def __init__(self, browser, file):
        self.browser, self.file = browser, file

    def open(self, instance, result, fragment=""):
        wavecol.write_report(instance, result, self.file)
        self.browser.get("about:blank")
        self.browser.get(self.file.as_uri() + fragment)

    def find(self, selector):
        return self.browser.find_element("css selector", selector)

    def each(self, selector, expression="it.textContent"):
        script = f"return [...document.querySelectorAll(arguments[0])].map((it) => {expression})"
        return self.browser.execute_script(script, selector)

    def column(self, title):
        return self.each(f"#lightpaths td:nth-child({self.each('#lightpaths th').index(title) + 1})")

    def click(self, selector, along=0.5):
        """With the pointer, that share of the way from the left."""
        target = self.find(selector)
        self.browser.execute_script("arguments[0].scrollIntoView({block: 'center'})", target)
        offset = round((along - 0.5) * target.rect["width"])
        ActionChains(self.browser, duration=0).move_to_element_with_offset(target, offset, 0).click().perform()

    def search(self, words):
        self.find("#search").send_keys(Keys.CONTROL, "a", Keys.NULL, words)
        return self.column("No.")


@pytest.fixture(scope="module")
def browser():
    try:
        started = runpy.run_path(str(ROOT / "benchmarks/browser.py"))["chromium"]()
    except FileNotFoundError as error:
        pytest.skip(str(error))
    with started:
        yield started


@pytest.fixture
def page(browser, tmp_path):
    yield Page(browser, tmp_path / "report.html")
    assert browser.get_log("browser") == []  # no error in a script, and no fetch that the page's policy refused


def test_a_link_shows_what_its_cut_takes_down_and_a_lightpath_its_routes(page):
    page.open(*sample("flexible"))
    page.click('#map [data-link="2"]')
    assert "A cut here hits 2 lightpaths: 2 go down (301 Gb/s). 1 other keeps running" in page.find("#details").text
    assert (page.column("No."), page.column("If it fails")) == (
        ["2", "3", "1"],
        [*["goes down"] * 2, "loses its backup"],
    )
    page.click('tr[data-lightpath="1"]')
    text = page.find("#details").text
    assert "Route: A → B → C (200 km; slots 5\N{EN DASH}11; 193.1625 to 193.2375 THz; 16QAM)" in text
    assert "Dedicated backup: A → D → C" in text
    assert page.each("#routes path", "it.classList[0]") == ["backup", "backup", "route", "route", "cut"]
    marks = page.each("#details rect", "[it.x.baseVal.value, it.width.baseVal.value]")
    assert marks == [[5, 7], [5, 7], [4, 13], [4, 13]]
    page.browser.refresh()
    assert page.find("#details").text == text
    page.find("body").send_keys(Keys.ESCAPE)
    assert (page.find("#details").is_displayed(), len(page.column("No."))) == (False, 4)


def test_every_failure_lists_what_the_replay_finds(page):
    instance, result = sample("protection")
    page.open(instance, result)
    outages = wavecol.failures(instance, result)
    assert any(outage.switched for outage in outages)
    for index, outage in enumerate(outages):
        page.each("#chooser", f"(it.value = {index}, it.dispatchEvent(new Event('change')))")
        fates = list(zip(page.column("No."), page.column("If it fails"), strict=True))
        for fate, expected in (
            ("goes down", outage.lost),
            ("switches", outage.switched),
            ("ends there", outage.ending),
        ):
            assert tuple(int(number) for number, said in fates if said == fate) == expected


def test_a_block_in_the_spectrum_picks_its_lightpath(page):
    page.open(*sample("flexible"))
    row = page.each("#strips button").index("B ↔ C")
    for slot, title in ((2, "Lightpath 0: B to C"), (8, "Lightpath 1: A to C")):
        page.click(f'#strips [data-row="{row}"] svg', along=(slot + 0.5) / 24)
        assert page.find("#details h2").text == title


def test_parallel_links_that_a_plan_does_not_name_each_get_their_own_route(page):
    instance = replace(network("AB AB", "AB"), demands=[Demand("A", "B", protection="dedicated")], wavelengths=1)
    path = Lightpath("A", "B", ("A", "B"), (0,), protection="dedicated", backup=Backup(("A", "B"), (0,)))
    claims = {"status": "feasible", "objective": 1, "bound": None}
    page.open(instance, Result(problem="max-rwa", method="own", lightpaths=(path,), **claims), "#lightpath=0")
    assert page.each("#details [data-link]", "it.dataset.link") == ["0", "1"]


def test_fifty_names_do_not_overlap_and_the_table_searches_and_sorts_all_its_pages(page):
    instance = wavecol.read("sndlib/germany50", line_rate=100)
    paths = (result := wavecol.solve(instance, method="first-fit")).lightpaths
    page.open(instance, result)
    assert page.each("#map text") == list(instance.node_index)
    boxes = page.each("#map text", "it.getBoundingClientRect()")
    for a, b in combinations(boxes, 2):
        assert a["right"] <= b["left"] or b["right"] <= a["left"] or a["bottom"] <= b["top"] or b["bottom"] <= a["top"]

    ticks = page.each(".scale div:not([hidden]) span")
    page.find("#zoom").send_keys(Keys.RIGHT)
    assert len(page.each(".scale div:not([hidden]) span")) > len(ticks)

    hops = f"#lightpaths th:nth-child({page.each('#lightpaths th').index('Hops') + 1}) button"
    page.click(hops)
    page.click(hops)
    longest = sorted((len(path.wavelengths) for path in paths), reverse=True)
    assert list(map(int, page.column("Hops"))) == longest[:15]
    page.click("#next")
    assert list(map(int, page.column("Hops"))) == longest[15:30]
    page.search("KÍEL")
    assert page.find("#count").text.endswith(f" of {sum('Kiel' in path.nodes for path in paths)}")
    expected = [str(i) for i, path in enumerate(paths) if path.source == "Berlin" and len(path.nodes) == 2]
    assert page.search("from:berlin hops:1") == expected != []
    assert (page.search("(no such"), page.find("#count").text) == ([], "None found")


def test_names_stay_text(page):
    links = [Link(NAMES[n - 1], NAMES[n], risks=[NAMES[0]]) for n in range(1, 4)]
    demands = [Demand(NAMES[0], NAMES[3], 2)]
    instance = Instance(name="<img src=x>", nodes=map(Node, NAMES), links=links, demands=demands, wavelengths=1)
    page.open(instance, wavecol.solve(instance, method="first-fit"))
    Select(page.find("#chooser")).select_by_value("3")
    assert page.find("#details h2").text == f"Risk {NAMES[0]}"
    page.click("tr[data-lightpath]")
    assert " → ".join(NAMES) in page.find("#details").text
    assert page.each("#map circle") == list(NAMES)
    assert (page.search("${1}"), page.column("From")) == (["0"], [NAMES[0]])
    assert page.browser.title == "<img src=x>: max-rwa"
    assert page.each("script, img, b", "it.localName") == ["img", "script", "script"]


@pytest.fixture
def scripts_off(browser):
    """Until the test ends. With scripts off the driver may not wait for a page, whose script would then still run."""
    browser.execute_cdp_cmd("Emulation.setScriptExecutionDisabled", {"value": True})
    yield
    browser.get("about:blank")
    browser.execute_cdp_cmd("Emulation.setScriptExecutionDisabled", {"value": False})


def test_with_scripts_off_the_summary_and_the_pictures_show(page, scripts_off):
    page.open(*sample("flexible"))
    WebDriverWait(page.browser, 120).until(lambda it: it.execute_script("return document.readyState") == "complete")
    assert "701 Gb/s carried" in page.find("#summary").text
    assert all(page.find(part).is_displayed() for part in ("#map circle", "#map text", "#strips path", "#refused td"))
    assert not page.find("#search").is_displayed()


@pytest.mark.parametrize(
    ("problem", "method", "options", "words"),
    [
        ("ltd", "local-search", {"degree": 1}, "It carries a traffic of"),
        ("ltd-rwa", "auto", {"degree": 1, "wavelengths": 2}, "wavelength "),
        ("wavelength-assignment", "dsatur", {}, "It has no backup."),
    ],
)
def test_a_lightpath_of_another_problem_can_be_picked(page, problem, method, options, words):
    instance = wavecol.generate("ring", nodes=3)
    page.open(instance, wavecol.solve(instance, problem, method, iterations=5, **options), "#lightpath=1")
    assert words in page.find("#details").text
    assert page.each("#routes .route")
