"""What a planner wants to know first: how good the plan is, what limits it, and which failures hurt."""

from collections.abc import Iterator, Sequence

from wavecol.instances import Instance, Lightpath
from wavecol.models.core.result import Result, Verdict
from wavecol.models.core.table import find_problem
from wavecol.output.outages import gbps_lost, severity
from wavecol.output.summary import unit
from wavecol.output.tables import figure
from wavecol.output.usage import Span
from wavecol.results.failures import Outage

_MOST_BOTTLENECKS = 20
_MOST_OUTAGES = 15


def headline(result: Result, verdict: Verdict) -> str:
    if not verdict:
        return "This result fails its check, so do not rely on it. The summary lists the faults."
    if result.objective is None:
        return f"No plan {'can meet' if result.status == 'infeasible' else 'was found that meets'} all the demands."
    if result.status == "optimal":
        return "The plan passed its check, and it is optimal: no plan does better."
    if result.bound is None:
        return "The plan passed its check. Its method does not say how much better a plan could be."
    bound = f"{figure(result.bound)} {unit(result)}"
    return f"The plan passed its check. A better one may exist, but none is better than {bound}."


def key_figures(instance: Instance, result: Result, used: Sequence[Span]) -> Iterator[tuple[str, str]]:
    """Each with what it counts."""
    if result.objective is None:
        return
    yield figure(result.objective), unit(result)
    if result.gap:
        yield f"{result.gap:.2%}", "from the bound"
    if paths := result.lightpaths:
        protected = sum(path.backup is not None for path in paths)
        backups = f", {protected:,} with a backup" if protected else ""
        yield f"{len(paths):,}", ("lightpaths" if len(paths) > 1 else "lightpath") + backups
    if refused := sum(refusal.count for refusal in result.refused or ()):
        yield f"{refused:,}", f"of {instance.requests:,} requests refused"
    if used and paths:
        yield f"{max(span.load for span in used):.0%}", "load on the busiest link"


def bottlenecks(instance: Instance, result: Result, used: Sequence[Span]) -> list[tuple[Span, float]]:
    """The links that are nearly as full as the fullest, each with its share of the prices if any has one.

    Prices need only be good enough to prove the rounded bound, so an idle link may have one too. They mean nothing
    if a plan that may refuse requests refuses none.
    """
    limited = result.refused or not find_problem(result.problem).maximise
    price = {(p.link, p.source, p.target): p.price for p in result.link_prices or () if limited}
    price |= {(link, target, source): value for (link, source, target), value in price.items() if instance.symmetric}
    fullest = max((span.load for span in used), default=0)
    rents = [(s, price.get((s.link, s.source, s.target), 0) * s.fibres) for s in used if s.load > 0.9 * fullest]
    total = sum(rent for _, rent in rents)
    shares = [(span, rent / (total or 1)) for span, rent in rents if rent or not total]
    return sorted(shares, key=lambda each: (-each[1], -each[0].load))[:_MOST_BOTTLENECKS]


def worst_outages(outages: Sequence[Outage], paths: Sequence[Lightpath]) -> list[tuple[int, Outage, str]]:
    """The most severe, each with its index and the Gb/s that it loses."""
    felt = [(index, each) for index, each in enumerate(outages) if any(severity(each, paths))]
    felt.sort(key=lambda entry: severity(entry[1], paths), reverse=True)
    return [(index, each, figure(gbps_lost(each, paths))) for index, each in felt[:_MOST_OUTAGES]]
