"""The connections of a design. Sizes are added exactly, and may be off by the rounding error of a float."""

from collections import Counter
from collections.abc import Iterator
from decimal import Decimal

from wavecol.instances import Design, Instance
from wavecol.models.core.result import Result


def grooming_faults(design: Design, result: Result) -> Iterator[str]:
    paths = result.lightpaths
    load = [Decimal(0)] * len(paths)
    for index, connection in enumerate(result.connections or ()):
        place = f"connections[{index}], {connection.source} to {connection.target}"
        if not all(0 <= number < len(paths) for number in connection.lightpaths):
            yield f"{place}: it names a lightpath that the result does not have"
            continue
        starts = [paths[number].source for number in connection.lightpaths]
        ends = [paths[number].target for number in connection.lightpaths]
        if [connection.source, *ends] != [*starts, connection.target]:
            yield f"{place}: its lightpaths are no chain from its source to its target"
        for number in connection.lightpaths:
            load[number] += Decimal(str(connection.size))
    for number, carried in enumerate(load):
        if carried > Decimal(str(design.wavelength_capacity)) * (1 + Decimal("4e-15")):
            yield f"lightpaths[{number}] carries {carried}, but its capacity is {design.wavelength_capacity}"


def service_faults(instance: Instance, design: Design, result: Result) -> Iterator[str]:
    wanted: Counter[tuple[str, str, float]] = Counter()
    for demand in instance.demands:
        wanted[demand.source, demand.target, demand.size or design.wavelength_capacity] += int(demand.count)
    served = Counter((each.source, each.target, each.size) for each in result.connections or ())
    if result.objective is None:
        for refusal in result.refused or ():
            served[refusal.source, refusal.target, refusal.size or design.wavelength_capacity] += refusal.count
    elif result.refused:
        yield "the result has an objective, but blocks some connections"
    for key in wanted | served:
        if served[key] != wanted[key]:
            yield f"{key[0]} to {key[1]}, size {key[2]:g}: {served[key]} connection(s) for {wanted[key]} request(s)"
