"""Results and verdicts in a few lines of text."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from wavecol.instances import FlexGrid, Instance
from wavecol.instances.grid import SLOT_GHZ
from wavecol.instances.in_service import highest_wavelength
from wavecol.models.core.result import Refusal, Result, Verdict, relative_gap
from wavecol.models.core.table import find_problem
from wavecol.models.optical.options import channel_name
from wavecol.output.tables import figure

_MOST_LISTED = 10


def aligned(labelled: Iterable[tuple[str, str]]) -> str:
    return "\n".join(f"{label:<10}{text}" for label, text in labelled)


def unit(result: Result) -> str:
    """What the objective counts."""
    problem = find_problem(result.problem)
    units = {"Gb/s" if path.gbps else "slots" for path in result.lightpaths if path.slots and not path.existing}
    if problem.maximise and len(units) == 1:
        return f"{units.pop()} carried"
    return "delay, summed over the packets" if result.options.objective == "delay" else problem.unit


def given_wavelengths(instance: Instance, result: Result) -> int | None:
    """The wavelengths on each fibre, where the result's problem takes that number as given."""
    return find_problem(result.problem).wavelengths(instance, result.options)


def lines(instance: Instance, result: Result) -> Iterator[tuple[str, str]]:
    yield "instance", f"{instance.name}: {instance.describe()}"
    if instance.assumed:
        yield "assumed", instance.assumed
    wavelengths = given_wavelengths(instance, result)
    spectrum = f" on {wavelengths} {channel_name(instance)}s" if wavelengths else ""
    yield "problem", f"{result.problem}{spectrum}, by {result.method}"
    yield "status", result.status + (f" (stopped by {result.stopped})" if result.stopped else "")
    if result.objective is not None:
        yield "plan", f"{figure(result.objective)} {unit(result)}, checked"
    if result.bound is not None:
        gap = "" if result.gap is None else f", gap {result.gap:.2%}"
        yield "bound", f"{figure(result.bound)} ({result.bound_source}){gap}"
    yield from _length_lines(instance, result)
    if instance.spectrum is not None and result.objective is not None:
        yield from _grid_lines(instance, instance.spectrum, result)
    yield from _protection_lines(result)
    yield from live_network_lines(instance)
    if result.costs is not None:
        yield from _design_lines(instance, result)
    if result.options.relax and result.statistics.lp_bound is not None:
        yield "LP value", f"{result.statistics.lp_bound:,.10g}"
    converting = (path.wavelengths for path in result.lightpaths if len(set(path.wavelengths)) > 1)
    if conversions := sum(a != b for wavelengths in converting for a, b in pairwise(wavelengths)):
        yield "converts", f"{conversions:,} times"
    yield "time", f"{result.seconds:.2f} s"
    yield from _unserved_lines(instance, result)
    for note in result.notes:
        yield "note", note


def _unserved_lines(instance: Instance, result: Result) -> Iterator[tuple[str, str]]:
    """The demands that no spectrum would help."""
    unrouted = [each for each in result.refused or () if each.reason == "no route"]
    if cut_off := [_named(instance, each) for each in unrouted if each.cause is None]:
        limited = result.options.max_hops is not None or result.options.reach is not None
        yield "no route", "within the limits: " * limited + ", ".join(_abridged(cut_off))
    too_far = [f"{_named(instance, each)}: {each.cause}" for each in unrouted if each.cause is not None]
    yield from (("no route", text) for text in _abridged(too_far))
    yield from (("no backup", text) for text in _abridged(_unprotectable(instance, result)))


def refused_amount(instance: Instance, refusal: Refusal) -> str:
    """The number of requests, with the size of each if they have one."""
    if instance.spectrum is not None and refusal.demand is not None:
        demand = instance.demands[refusal.demand]
        return f"{refusal.count} of " + (f"{figure(demand.gbps)} Gb/s" if demand.gbps else f"{demand.slots} slots")
    return f"{refusal.count} of size {refusal.size:g}" if refusal.size else str(refusal.count)


def _named(instance: Instance, refusal: Refusal) -> str:
    return f"{refusal.source} to {refusal.target} ({refused_amount(instance, refusal)})"


def band(grid: FlexGrid, slots: int) -> str:
    """The frequencies of the first slots."""
    return f"{slots:,} slots, {figure(slots * SLOT_GHZ)} GHz from {grid.frequency(0)} to {grid.frequency(slots)} THz"


def _grid_lines(instance: Instance, grid: FlexGrid, result: Result) -> Iterator[tuple[str, str]]:
    if top := 1 + max(map(highest_wavelength, result.lightpaths), default=-1):
        yield "spectrum", band(grid, top) + f", with a guard of {grid.guard}" * bool(grid.guard)
    new = [path for path in result.lightpaths if not path.existing]
    carried = f"{len(new):,} of {instance.requests:,} requests"
    if offered := sum(demand.count * (demand.gbps or 0) for demand in instance.demands):
        carried += f", {figure(sum(path.gbps or 0 for path in new))} of {figure(offered)} Gb/s"
    yield "carried", carried
    if modes := Counter(path.mode for path in new if path.mode):
        yield "modes", ", ".join(_abridged([f"{count:,} in {mode}" for mode, count in modes.most_common()]))


def _length_lines(instance: Instance, result: Result) -> Iterator[tuple[str, str]]:
    if result.length is not None and result.objective is not None:
        text = f"{figure(result.length)} {'hops' if None in map(instance.km, instance.links) else 'km'}"
        text += " with the backups" * any(path.backup and not path.existing for path in result.lightpaths)
        if result.length_bound is not None:
            text += f", bound {figure(result.length_bound)}, gap {relative_gap(result.length, result.length_bound):.2%}"
        yield "length", text


def _protection_lines(result: Result) -> Iterator[tuple[str, str]]:
    new = [path for path in result.lightpaths if not path.existing]
    if kinds := Counter(path.protection or "of no stated kind" for path in new if path.backup):
        text = " and ".join(f"{count:,} {kind}" for kind, count in sorted(kinds.items()))
        text += f", {result.options.disjoint or 'link'}-disjoint"
        bare = len(new) - kinds.total()
        yield "backups", text + f"; {bare:,} lightpath(s) have none" * bool(bare)


def live_network_lines(instance: Instance) -> Iterator[tuple[str, str]]:
    """What is taken before any planning."""
    if paths := instance.in_service:
        backups, highest = sum(path.backup is not None for path in paths), max(map(highest_wavelength, paths))
        protected = f", {backups:,} with backups" * bool(backups)
        yield "existing", f"{len(paths):,} lightpath(s) in service{protected}, up to {channel_name(instance)} {highest}"
    if links := sum(link.unusable is not None for link in instance.links):
        yield "unusable", f"{channel_name(instance)}s on {links:,} link(s)"


def _unprotectable(instance: Instance, result: Result) -> list[str]:
    """The demands that cannot be protected, by what is in their way."""
    by_cause = defaultdict(list)
    for each in result.refused or ():
        if each.reason == "no backup":
            by_cause[each.cause].append(_named(instance, each))
    return [", ".join(_abridged(demands)) + f": {cause}" * bool(cause) for cause, demands in by_cause.items()]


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
        yield "", ", ".join(_abridged([_named(instance, each) for each in result.refused]))


def explain(verdict: Verdict) -> str:
    verified = [*verdict.verified, *verdict.lengths]
    groups = ("FAULT", verdict.faults), ("verified", verified), ("unverified", verdict.unverified)
    rows = [f"{label:<12}{text}" for label, texts in groups for text in _abridged(texts)]
    rules = [f"{'rules':<12}{text}" for text in verdict.rules]
    return "\n".join([*(rows or ["the result claims neither a plan nor a bound"]), *rules])


def _abridged(texts: Sequence[str]) -> list[str]:
    more = len(texts) - _MOST_LISTED
    return [*texts[:_MOST_LISTED], *([f"and {more} more"] if more > 0 else [])]
