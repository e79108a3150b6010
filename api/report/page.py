"""One self-contained HTML page for a result."""

import base64
import io
from importlib.resources import files

from wavecol.instances import Instance
from wavecol.instances.files import PathLike, write_text
from wavecol.models.core.result import Result
from wavecol.models.core.table import find_problem
from wavecol.models.optical.options import channel_name
from wavecol.output.outages import outage_summary
from wavecol.output.summary import lines
from wavecol.output.usage import Span, holders, spans
from wavecol.results.checking import check
from wavecol.results.failures import failures

_MOST_BOTTLENECKS = 20
_MOST_REFUSALS = 200
_MOST_OUTAGES = 15


def write_report(instance: Instance, result: Result, path: PathLike) -> None:
    """Write a page with the plan's pictures, its bottleneck links, and what blocks each refused demand."""
    import jinja2

    from wavecol import plotting
    from wavecol.report.blocking import blockages

    used = spans(instance, result) if find_problem(result.problem).on_fibres else []
    pictures = {"The network": plotting.plot_network(instance, result if used else None)}
    if used and result.lightpaths:
        pictures[f"{channel_name(instance).title()}s in use on each link"] = plotting.plot_occupancy(instance, result)
    if result.history:
        pictures["Plan and bound over time"] = plotting.plot_history(result)
    images = {}
    for title, axes in pictures.items():
        plotting.figure_of(axes).savefig(buffer := io.BytesIO(), format="png", dpi=130)
        images[title] = base64.b64encode(buffer.getvalue()).decode()

    refused = sorted(result.refused or (), key=lambda refusal: -refusal.count)
    outages = failures(instance, result) if any(path.backup for path in result.lightpaths) else []
    felt = [each for each in outages if each.lost or each.switched]
    template = jinja2.Template((files(__package__) / "page.html").read_text("utf-8"), autoescape=True, trim_blocks=True)
    page = template.render(
        name=instance.name,
        result=result,
        summary=list(lines(instance, result)),
        verdict=check(instance, result),
        images=images,
        bottlenecks=_bottlenecks(instance, result, used),
        holders=holders(used),
        flexible=instance.spectrum is not None,
        outages=sorted(felt, key=lambda each: (-len(each.lost), -len(each.switched)))[:_MOST_OUTAGES],
        outage_summary=outage_summary(outages, result.lightpaths),
        refusals=list(blockages(instance, used, refused[:_MOST_REFUSALS])),
        unlisted=len(refused[_MOST_REFUSALS:]),
    )
    write_text(path, page)


def _bottlenecks(instance: Instance, result: Result, used: list[Span]) -> list[tuple[Span, float]]:
    """The links that are nearly as full as the fullest, each with its share of the prices if any has one.

    Prices need only be good enough to prove the rounded bound, so an idle link may have one too.
    """
    price = {(p.link, p.source, p.target): p.price for p in result.link_prices or ()}
    price |= {(link, target, source): value for (link, source, target), value in price.items() if instance.symmetric}
    fullest = max((span.load for span in used), default=0)
    rents = [(s, price.get((s.link, s.source, s.target), 0) * s.fibres) for s in used if s.load > 0.9 * fullest]
    total = sum(rent for _, rent in rents)
    shares = [(span, rent / (total or 1)) for span, rent in rents if rent or not total]
    return sorted(shares, key=lambda each: (-each[1], -each[0].load))[:_MOST_BOTTLENECKS]
