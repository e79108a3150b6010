import signal
from dataclasses import replace
from pathlib import Path

import pytest

import wavecol
from wavecol import Demand, InputError
from wavecol.models.rwa.statement import Rwa
from wavecol.pricing import workers

from support.networks import claw, network, torus

SAMPLES = Path(__file__).parent.parent / "samples"
METHODS = ["auto", "cg", "lagrangean"]
HARD = torus(6, 300)
# The LP is slow on six wavelengths, and on two the Lagrangean plan does not depend on the seed.
HARD_RUNS = [(method, w) for method in METHODS for w in (None, 6 if method == "lagrangean" else 2)]


def test_the_problem_follows_from_whether_the_wavelengths_are_known():
    line = network("AB", "AB AB")
    assert wavecol.solve(line).problem == "min-rwa"
    assert wavecol.solve(replace(line, wavelengths=1)).objective == 1
    assert wavecol.solve(replace(line, wavelengths=1), wavelengths=2).objective == 2
    assert wavecol.solve(replace(line, wavelengths=1), "min-rwa").objective == 2


def test_a_design_solves_with_costs_a_billion_times_as_high():
    sites = wavecol.generate(nodes=3)
    by_the_km = [1e9 * cost for cost in sites.design.link_cost_per_km]
    links = [replace(link, cost=[cost * sites.km(link) for cost in by_the_km]) for link in sites.candidates]
    dear = replace(
        sites, links=links, design=replace(sites.design, transponder_cost=1e9 * sites.design.transponder_cost)
    )
    result = wavecol.solve(dear)
    assert max(link.cost[-1] for link in links) > 1e16
    assert (result.status, result.objective) == ("optimal", pytest.approx(1e9 * wavecol.solve(sites).objective))


def test_the_library_is_silent(capfd):
    wavecol.solve(wavecol.read("nsf-uniform"), wavelengths=10)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(("method", "wavelengths"), HARD_RUNS)
def test_a_seed_and_an_iteration_limit_repeat_a_run_with_any_jobs(method, wavelengths, monkeypatch):
    def run(seed, jobs):
        result = wavecol.solve(HARD, method=method, wavelengths=wavelengths, iterations=8, seed=seed, jobs=jobs)
        return result.lightpaths, result.link_prices, result.statistics

    monkeypatch.setattr(workers, "WORTH_A_WORKER", 1)
    assert run(1, jobs=1) == run(1, jobs=2) != run(2, jobs=1)


@pytest.mark.parametrize(("method", "wavelengths"), HARD_RUNS)
def test_a_stop_at_any_moment_leaves_a_checked_plan_and_a_valid_bound(method, wavelengths):
    heard = []
    wavecol.solve(HARD, method=method, wavelengths=wavelengths, iterations=10, on_progress=heard.append)
    for phase in {progress.phase for progress in heard} - {"compiling"}:
        options = {"wavelengths": wavelengths, "on_progress": lambda progress, at=phase: progress.phase == at}
        result = wavecol.solve(HARD, method=method, iterations=10, **options)
        assert (result.status, result.stopped) == ("feasible", "callback") or phase == "shortening", phase
        assert wavecol.check(HARD, result)


def test_ctrl_c_returns_the_best_so_far():
    def press(progress):
        if progress.phase == "search" and not pressed:
            pressed.append(signal.raise_signal(signal.SIGINT))

    pressed = []
    result = wavecol.solve(HARD, time_limit=None, on_progress=press)
    assert (result.status, result.stopped) == ("feasible", "Ctrl-C")
    assert wavecol.check(HARD, result)


def test_no_plan_in_time_is_unknown_and_not_infeasible():
    result = wavecol.solve(torus(6, 5000), time_limit=0)
    assert (result.status, result.objective, result.stopped) == ("unknown", None, "time limit")


def test_a_gap_limit_stops_early():
    result = wavecol.solve(HARD, wavelengths=6, gap=0.2)
    assert (result.stopped, result.status) == ("gap limit", "feasible")
    assert 0 < result.gap <= 0.2


def test_the_history_only_improves_and_ends_at_the_result():
    result = wavecol.solve(wavecol.read("nsf-uniform"))
    plans, bounds = [p.objective for p in result.history], [p.bound for p in result.history if p.bound is not None]
    assert (plans, bounds) == (sorted(plans, reverse=True), sorted(bounds))
    assert plans[0] > plans[-1] == bounds[-1] == result.objective


def test_rounds_are_reported_and_a_callbacks_exception_arrives_unchanged():
    def fail(statistics):
        raise KeyError(statistics.number)

    with pytest.raises(KeyError, match="1"):
        wavecol.solve(HARD, method="cg", on_round=fail)


def test_a_plan_that_fails_its_check_is_never_returned(monkeypatch):
    monkeypatch.setattr(Rwa, "objective", lambda _, plan: plan.width - 1)
    with pytest.raises(wavecol.CheckError, match="the plan's is 3"):
        wavecol.solve(claw(), method="first-fit")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"problem": "max-rwa"}, "needs a number of wavelengths"),
        ({"problem": "min-rwa", "wavelengths": 2}, "does not take the option wavelengths"),
        ({"problem": "minrwa"}, 'did you mean "min-rwa"'),
        ({"method": "lagrangian"}, 'did you mean "lagrangean"'),
        ({"timelimit": 1}, 'did you mean "time_limit"'),
        ({"time_limit": float("nan")}, "time_limit: expected a finite number"),
        ({"wavelengths": 0}, "wavelengths: expected a whole number of at least 1"),
        ({"wavelengths": 2.5}, "wavelengths: expected a whole number"),
        ({"jobs": 0}, "jobs: expected"),
        ({"seed": -1}, "seed: expected"),
        ({"converters": ["E"]}, 'converters: unknown node "E"'),
        ({"converters": "D"}, "a list of node ids"),
        ({"reach": 100}, r"links\[0\], A to D, has no km"),
    ],
)
def test_a_wrong_option_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        wavecol.solve(claw(), **options)


def test_rwa_refuses_demands_that_need_grooming():
    with pytest.raises(InputError, match=r"demands\[0\] has a size"):
        wavecol.solve(replace(claw(), demands=[Demand("A", "B", size=3)]))


def test_a_result_survives_writing_and_reading(tmp_path):
    result = wavecol.solve(wavecol.read(SAMPLES / "instance-1.json"), converters=["D"], time_limit=None)
    wavecol.write_result(result, tmp_path / "r.json")
    assert wavecol.read_result(tmp_path / "r.json") == result


def test_the_sample_of_result_format_1_opens_whole():
    result = wavecol.read_result(SAMPLES / "result-1.json")
    assert (result.status, result.objective, result.bound, len(result.lightpaths)) == ("optimal", 3, 3, 3)
    assert [refusal.reason for refusal in result.refused] == ["capacity", "no route"]
    assert result.history[-1].objective == 3
    assert len(wavecol.check(wavecol.read(SAMPLES / "instance-1.json"), result).verified) == 2


def test_a_users_pricer_is_checked_and_its_exception_arrives_unchanged():
    def solve(pricer, method="cg"):
        return wavecol.solve(network("AB BC AC", "AB AB"), method=method, wavelengths=1, pricer=pricer)

    assert solve(lambda graph, worth: []).bound == 2
    with pytest.raises(InputError, match="no simple route"):
        solve(lambda graph, worth: [["A", "X", "B"]])
    with pytest.raises(InputError, match="the method cg"):
        solve(lambda graph, worth: [], method="auto")
    with pytest.raises(KeyError, match="nowhere"):
        solve(lambda graph, worth: graph["nowhere"])
