"""Results and verdicts in a few lines of text."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from wavecol.instances import Instance
from wavecol.models.core.result import Result, Verdict
from wavecol.models.core.table import find_problem
from wavecol.output.tables import figure

_MOST_LISTED = 10


def aligned(labelled: Iterable[tuple[str, str]]) -> str:
    return "\n".join(f"{label:<10}{text}" for label, text in labelled)


def unit(result: Result) -> str:
    """What the objective counts."""
    return (
        "delay, summed over the packets" if result.options.objective == "delay" else find_problem(result.problem).unit
    )


def given_wavelengths(instance: Instance, result: Result) -> int | None:
    """The wavelengths on each fibre, where the result's problem takes that number as given."""
    return find_problem(result.problem).wavelengths(instance, result.options)


def lines(instance: Instance, result: Result) -> Iterator[tuple[str, str]]:
    yield "instance", f"{instance.name}: {instance.describe()}"
    if instance.assumed:
        yield "assumed", instance.assumed
    wavelengths = given_wavelengths(instance, result)
    yield "problem", f"{result.problem}{f' on {wavelengths} wavelengths' if wavelengths else ''}, by {result.method}"
    yield "status", result.status + (f" (stopped by {result.stopped})" if result.stopped else "")
    if result.objective is not None:
        yield "plan", f"{figure(result.objective)} {unit(result)}, checked"
    if result.bound is not None:
        gap = "" if result.gap is None else f", gap {result.gap:.2%}"
        yield "bound", f"{figure(result.bound)} ({result.bound_source}){gap}"
    if result.costs is not None:
        yield from _design_lines(instance, result)
    if result.options.relax and result.statistics.lp_bound is not None:
        yield "LP value", f"{result.statistics.lp_bound:,.10g}"
    if conversions := sum(
        a != b for path in result.lightpaths if len(set(path.wavelengths)) > 1 for a, b in pairwise(path.wavelengths)
    ):
        yield "converts", f"{conversions:,} times"
    yield "time", f"{result.seconds:.2f} s"
    cut_off = [f"{r.source} to {r.target} ({r.count})" for r in result.refused or () if r.reason == "no route"]
    if cut_off:
        limited = result.options.max_hops is not None or result.options.reach is not None
        yield "no route", "within the limits: " * limited + ", ".join(_abridged(cut_off))
    for note in result.notes:
        yield "note", note


def _design_lines(instance: Instance, result: Result) -> Iterator[tuple[str, str]]:
    fibres, connections, costs = result.fibres or (), result.connections or (), result.costs or {}
    count, paths = sum(each.count for each in fibres), len(result.lightpaths)
    yield "fibres", f"{figure(costs['fibres'])} for {count:,} fibres on {len(fibres):,} directed links"
    yield "optics", f"{figure(costs['transponders'])} for {2 * paths:,} transponders on {paths:,} lightpaths"
    several = sum(len(connection.lightpaths) > 1 for connection in connections)
    yield "grooming", f"{len(connections):,} connections, {several:,} of them on several lightpaths"
    if result.refused:
        volume = sum(refusal.count * (refusal.size or 0) for refusal in result.refused)
        share = volume / (volume + sum(connection.size for connection in connections))
        yield "blocked", f"{instance.requests - len(connections):,} connections, {share:.1%} of the traffic"
        yield (
            "",
            ", ".join(_abridged([f"{r.source} to {r.target} ({r.count} of size {r.size:g})" for r in result.refused])),
        )


def explain(verdict: Verdict) -> str:
    verified = [*verdict.verified, *verdict.lengths]
    groups = ("FAULT", verdict.faults), ("verified", verified), ("unverified", verdict.unverified)
    rows = [f"{label:<12}{text}" for label, texts in groups for text in _abridged(texts)]
    rules = [f"{'rules':<12}{text}" for text in verdict.rules]
    return "\n".join([*(rows or ["the result claims neither a plan nor a bound"]), *rules])


def _abridged(texts: Sequence[str]) -> list[str]:
    more = len(texts) - _MOST_LISTED
    return [*texts[:_MOST_LISTED], *([f"and {more} more"] if more > 0 else [])]
