"""What single failures do to a plan, as a table and in one line."""

from collections import Counter
from collections.abc import Sequence

from wavecol.instances import Lightpath
from wavecol.output.tables import Cell, Table, figure, plain_number
from wavecol.results.failures import Outage


def outage_table(outages: Sequence[Outage], paths: Sequence[Lightpath], with_indices: bool) -> Table:
    """A row for each failure. ``with_indices`` adds which lightpaths are switched and lost."""
    groomed = any(each.connections_lost is not None for each in outages)
    rated = any(path.gbps for path in paths)
    headings = ["failure", "name", "link", "hit", "switched", "lost", "ending"] + ["gbps_lost"] * rated
    headings += ["connections_lost", "traffic_lost"] * groomed
    headings += ["switched_lightpaths", "lost_lightpaths"] * with_indices
    rows: list[list[Cell]] = []
    for each in outages:
        switched, lost = len(each.switched), len(each.lost)
        rows.append([each.kind, each.name, each.failure.link, switched + lost, switched, lost, len(each.ending)])
        if rated:
            rows[-1].append(plain_number(gbps_lost(each, paths)))
        if groomed:
            rows[-1] += [len(each.connections_lost or ()), each.traffic_lost]
        if with_indices:
            rows[-1] += [" ".join(map(str, indices)) for indices in (each.switched, each.lost)]
    return Table(headings, rows)


def gbps_lost(outage: Outage, paths: Sequence[Lightpath]) -> float:
    return round(sum(paths[index].gbps or 0 for index in outage.lost), 3)


def severity(outage: Outage, paths: Sequence[Lightpath]) -> tuple[float, int, int]:
    """A key that ranks failures: by the traffic that is lost, then by the lightpaths that are lost or switched."""
    return outage.traffic_lost or gbps_lost(outage, paths), len(outage.lost), len(outage.switched)


def outage_summary(outages: Sequence[Outage], paths: Sequence[Lightpath]) -> str:
    """For each kind of failure, how many lose traffic; and the worst of all."""
    tried = Counter(each.kind for each in outages)
    harmful = [each for each in outages if each.lost or each.connections_lost]
    counts = Counter(each.kind for each in harmful)
    if not harmful:
        return f"no failure loses traffic ({', '.join(f'{count:,} {kind}s' for kind, count in tried.items())})"
    worst = max(harmful, key=lambda each: severity(each, paths))
    shares = ", ".join(f"{counts[kind]:,} of {count:,} {kind}s" for kind, count in tried.items())
    connections = "" if worst.connections_lost is None else f" and {len(worst.connections_lost):,} connection(s)"
    cost = f"{len(worst.lost):,} lightpath(s){connections}"
    if gbps := gbps_lost(worst, paths):
        cost += f" and {figure(gbps)} Gb/s"
    return f"failures that lose traffic: {shares}; the worst is the {worst.kind} {worst.name}, with {cost}"
