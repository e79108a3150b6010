"""The compact models: the report's theorems, and what they refuse."""

from dataclasses import replace

import pyscipopt
import pytest

import wavecol
from wavecol import InputError

from support.networks import claw, network, random_case, ring, torus
from support.reference import enumerated_lp

MODELS = ["ks1", "rwa", "rwa-sd", "cr", "rwa-s", "path", "relaxed-path"]


def plain_cases():
    cases = (random_case(seed) for seed in range(40))
    return [(instance, problem, options.get("wavelengths")) for instance, problem, options in cases]


@pytest.mark.parametrize("method", [*MODELS, "cg"])
def test_theorems_1_to_5_every_formulation_has_one_lp_value(method):
    relax = {} if method == "cg" else {"relax": True}
    for instance, problem, wavelengths in plain_cases():
        result = wavecol.solve(instance, problem, method, wavelengths=wavelengths, **relax)
        if result.bound:
            lp = enumerated_lp(instance, problem, {"wavelengths": wavelengths})
            assert result.statistics.lp_bound == pytest.approx(lp)


@pytest.mark.parametrize(("name", "wavelengths", "lp"), [("nsf-sym", 2, 17.5), ("nsf-sym-noise", 16, 182.167)])
def test_the_best_lagrangean_bound_is_the_published_lp_value(name, wavelengths, lp):
    def statistics(method, **options):
        return wavecol.solve(wavecol.read(name), method=method, wavelengths=wavelengths, **options).statistics

    generated = statistics("cg")
    assert (generated.lp_bound, generated.lagrangean_bound) == pytest.approx((lp, lp), abs=1e-3)
    assert statistics("rwa-s", relax=True).lp_bound == pytest.approx(lp, abs=1e-3)
    assert lp - 1e-3 <= statistics("lagrangean").lagrangean_bound <= lp * 1.003


def test_the_wavelength_relaxed_model_is_a_bound_and_not_the_optimum():
    result = wavecol.solve(ring(), method="relaxed-path", wavelengths=2)
    assert (result.status, result.objective, result.bound) == ("feasible", 4, 5)


@pytest.mark.parametrize("method", ["path", "relaxed-path"])
def test_a_path_model_that_leaves_a_route_out_proves_nothing(method):
    triangle = network("AB BC AC", "AB AB", wavelengths=1)
    short, whole = (wavecol.solve(triangle, method=method, path_hops=hops) for hops in (1, 2))
    assert (short.status, short.objective, short.bound) == ("feasible", 1, None)
    assert (whole.status, whole.objective) == ("optimal", 2)
    assert wavecol.solve(triangle, "min-congestion", method, path_hops=1).status == "unknown"
    assert wavecol.solve(triangle, method=method, path_hops=1, relax=True).statistics.lp_bound is None


@pytest.mark.parametrize("method", MODELS[:5])
def test_a_model_too_large_is_refused_before_a_variable_is_made(method, monkeypatch):
    monkeypatch.setattr("wavecol.models.rwa.methods.compact.model.RwaModel.variable", None)
    with pytest.raises(InputError, match="the limit is 1,000,000"):
        wavecol.solve(torus(10, 2000), method=method, wavelengths=40)


def test_too_many_routes_are_refused_before_a_variable_is_made(monkeypatch):
    monkeypatch.setattr("wavecol.models.rwa.methods.compact.model.RwaModel.variable", None)
    with pytest.raises(InputError, match="path_hops"):
        wavecol.solve(torus(5, 500), method="path", wavelengths=40)


def test_converters_in_the_file_are_refused_like_those_of_the_option():
    instance = replace(claw(), nodes=[wavecol.Node(name, converter=True) for name in "ABCD"])
    with pytest.raises(InputError, match="cannot express converters"):
        wavecol.solve(instance, method="ks1")
    assert wavecol.solve(instance, method="ks1", converters=[]).objective == 3


@pytest.mark.parametrize("phase", ["building the model", "SCIP"])
def test_a_stop_while_building_or_solving_is_unknown(phase):
    result = wavecol.solve(torus(5, 300), method="rwa-s", wavelengths=8, on_progress=lambda p: p.phase == phase)
    assert (result.status, result.bound, result.stopped) == ("unknown", None, "callback")


def test_a_callbacks_exception_passes_through_scip():
    def fail(progress):
        if progress.objective is not None:
            raise KeyError("mine")

    with pytest.raises(KeyError, match="mine"):
        wavecol.solve(ring(), method="rwa-s", wavelengths=2, on_progress=fail)


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize(("relax", "value"), [(False, 4), (True, 5)])
@pytest.mark.parametrize("method", MODELS[:6])
def test_a_written_model_solves_to_the_same_value(tmp_path, method, relax, value, suffix):
    path = tmp_path / f"ring{suffix}"
    wavecol.write_model(wavecol.build_model(ring(name="five nodes"), method=method, wavelengths=2, relax=relax), path)
    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(str(path))
    model.optimize()
    assert model.getObjVal() == pytest.approx(value)


@pytest.mark.parametrize(
    ("options", "message"), [({"method": "cg"}, "no compact model"), ({"gap": 1}, "concerns solving")]
)
def test_building_refuses_what_is_no_model(options, message):
    with pytest.raises(InputError, match=message):
        wavecol.build_model(ring(), **options)


def test_the_lp_of_a_model_that_leaves_routes_out_is_told_but_is_no_bound():
    result = wavecol.solve(wavecol.read("nsf-uniform"), method="path", wavelengths=1, path_hops=1, relax=True)
    assert (result.bound, result.statistics.lp_bound) == (None, None)
    assert "the model's LP has the value 42, which bounds only its own plans" in result.notes
