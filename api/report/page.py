"""One self-contained HTML page for a result."""

import base64
import hashlib
import io
from dataclasses import replace
from importlib.resources import files
from typing import Any

from wavecol.instances import Instance
from wavecol.instances.files import PathLike, write_text
from wavecol.models.core.result import Result
from wavecol.models.core.table import find_problem
from wavecol.models.optical.options import channel_name
from wavecol.output.outages import outage_summary
from wavecol.output.summary import lines
from wavecol.output.usage import completed, holders, hops, spans
from wavecol.report import findings
from wavecol.results.checking import check
from wavecol.results.failures import failures

_SCRIPTS = "plan.js", "table.js", "highlights.js", "details.js", "picking.js"  # each uses only those before it
_STYLES = "page.css", "maps.css"
_MOST_REFUSALS = 200


def write_report(instance: Instance, result: Result, path: PathLike) -> None:
    """Write a plan as one web page that needs no network.

    It has a map, the spectrum of each link, a table of the lightpaths, the bottlenecks, and what blocks each refused
    demand. Picking a link shows what its cut takes down, and picking a lightpath shows its route and its backup.
    """
    import jinja2

    templates = jinja2.Environment(loader=jinja2.FunctionLoader(_source), autoescape=True, trim_blocks=True)
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "default": float}
    script = "\n".join(map(_source, _SCRIPTS))
    page = templates.get_template("page.html").render(
        _contents(instance, result),
        style="\n".join(map(_source, _STYLES)),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    write_text(path, page)


def _source(name: str) -> str:
    return (files(__package__) / name).read_text("utf-8")


def _contents(instance: Instance, result: Result) -> dict[str, Any]:
    # These load matplotlib and networkx, which ``import wavecol`` does without.
    from wavecol.report.blocking import blockages
    from wavecol.report.network_map import network_map
    from wavecol.report.script_data import script_data
    from wavecol.report.spectrum_map import choose_fibres, spectrum_map

    verdict, on_fibres = check(instance, result), find_problem(result.problem).on_fibres
    used = sorted(spans(instance, result), key=lambda span: -span.load) if on_fibres else []
    summary = list(lines(instance, result))
    if on_fibres:
        result = completed(instance, result)
    elif not verdict:  # its lightpaths may not even join the instance's nodes
        result = replace(result, lightpaths=(), connections=None)
    outages = failures(instance, result) if used and result.lightpaths else []
    laid, drawn = list(hops(instance, result, used)) if used else [], network_map(instance, result, used)
    choose_fibres(used, laid)
    planned = not all(path.existing for path in result.lightpaths) or result.objective is not None
    refused = sorted(result.refused or (), key=lambda refusal: -refusal.count)
    return {
        "instance": instance,
        "result": result,
        "channel": channel_name(instance),
        "headline": findings.headline(result, verdict),
        "key_figures": list(findings.key_figures(instance, result, used)),
        "summary": summary,
        "verdict": verdict,
        "map": drawn,
        "spans": used,
        "spectrum": spectrum_map(used, laid, instance.spectrum) if laid else None,
        "bottlenecks": findings.bottlenecks(instance, result, used) if planned else [],
        "holders": holders(used),
        "outages": findings.worst_outages(outages, result.lightpaths),
        "outage_summary": outage_summary(outages, result.lightpaths),
        "refusals": list(blockages(instance, used, refused[:_MOST_REFUSALS])),
        "unlisted": len(refused[_MOST_REFUSALS:]),
        "history": _history(result) if result.history else None,
        "data": script_data(instance, result, used, laid, outages, drawn),
    }


def _history(result: Result) -> str:
    from wavecol import plotting

    axes = plotting.plot_history(result)
    axes.set_title("")
    plotting.figure_of(axes).set_figheight(3.2)
    plotting.figure_of(axes).savefig(buffer := io.BytesIO(), format="png", dpi=170)
    return base64.b64encode(buffer.getvalue()).decode()
