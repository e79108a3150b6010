"""One self-contained HTML page for a result."""

import base64
import io
from importlib.resources import files

from wavecol.checking import check
from wavecol.instances import Instance
from wavecol.instances.files import PathLike, write_text
from wavecol.models.result import Result
from wavecol.output.summary import lines
from wavecol.output.usage import spans

_MOST_BOTTLENECKS = 20
_MOST_REFUSALS = 200


def write_report(instance: Instance, result: Result, path: PathLike) -> None:
    """Write a page with the plan's pictures, its bottleneck links, and what blocks each refused demand."""
    import jinja2

    from wavecol import plotting
    from wavecol.output.blocking import blockages

    used = spans(instance, result)
    price = {(p.link, p.source, p.target): p.price for p in result.link_prices or ()}
    priced = [
        (
            span,
            price.get(
                (span.link, span.source, span.target),
                instance.symmetric * price.get((span.link, span.target, span.source), 0),
            ),
        )
        for span in used
    ]
    rent = sum(value * span.fibres for span, value in priced)
    ranked = sorted(
        ((span, value * span.fibres / (rent or 1)) for span, value in priced), key=lambda p: (-p[1], -p[0].load)
    )
    pictures = {"The network, coloured by load": plotting.plot_network(instance, result)}
    if result.lightpaths:
        pictures["Wavelengths in use on each link"] = plotting.plot_occupancy(instance, result)
    if result.history:
        pictures["Plan and bound over time"] = plotting.plot_history(result)
    images = {}
    for title, axes in pictures.items():
        plotting.figure_of(axes).savefig(buffer := io.BytesIO(), format="png", dpi=130)
        images[title] = base64.b64encode(buffer.getvalue()).decode()

    refused = sorted(result.refused or (), key=lambda refusal: -refusal.count)
    template = jinja2.Template((files(__package__) / "page.html").read_text("utf-8"), autoescape=True, trim_blocks=True)
    page = template.render(
        name=instance.name,
        result=result,
        summary=list(lines(instance, result)),
        verdict=check(instance, result),
        images=images,
        priced=rent > 0,
        bottlenecks=[(span, share) for span, share in ranked if share or not rent][:_MOST_BOTTLENECKS],
        refusals=list(blockages(instance, used, refused[:_MOST_REFUSALS])),
        unlisted=len(refused[_MOST_REFUSALS:]),
    )
    write_text(path, page)
