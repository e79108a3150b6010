"""Whether a stored bound is one on the problem at hand.

A bound depends on the instance's digest, on the problem's rules, and on the two things that the digest leaves out:
the number of wavelengths, and coordinates from which lengths follow.
"""

import hashlib
import json
from collections import Counter

from wavecol.instances import Instance
from wavecol.models.core.options import Options
from wavecol.models.core.problem import Problem
from wavecol.models.core.result import Premises, Result
from wavecol.models.optical.options import channel_name


def premises(instance: Instance, problem: Problem, options: Options) -> Premises:
    unstated = {end for link in instance.links if link.km is None for end in (link.source, link.target)}
    coordinates = None
    if unstated and options.of(problem.rules).uses_lengths(instance):
        places = [(node.x, node.y, node.lon, node.lat) for node in instance.nodes if node.id in unstated]
        numbers = [None if value is None else float(value) for place in places for value in place]
        coordinates = "sha256:" + hashlib.sha256(json.dumps(numbers).encode()).hexdigest()
    wavelengths = problem.wavelengths(instance, options)
    return Premises(None if wavelengths is None else int(wavelengths), coordinates)


def difference(stored: Premises, present: Premises, channel: str) -> str | None:
    """What has changed, in words. ``channel`` is the word for a wavelength or a slot."""
    if stored.wavelengths != present.wavelengths:
        then, now = (each.wavelengths or "any number of" for each in (stored, present))
        return f"it was proved for {then} {channel}(s), and now there are {now}"
    return None if stored == present else "it was proved for other coordinates, and so for other lengths"


def why_bound_may_not_hold(result: Result, instance: Instance, problem: Problem, options: Options) -> str | None:
    """A reason to drop a result's bound although its digest and rules are the present ones; None if there is none."""
    present = premises(instance, problem, options)
    if result.premises is not None:
        return difference(result.premises, present, channel_name(instance))
    if present.coordinates is not None:
        return "it does not say for which coordinates it was proved"
    if result.options.wavelengths is None and problem.methods_taking("wavelengths"):
        return "it does not say for how many wavelengths it was proved"
    return known_defect(result, instance)


def known_defect(result: Result, instance: Instance) -> str | None:
    """The defect of wavecol 0.1.0 that may have made this bound wrong, if any. Its results have no premises."""
    if result.premises is not None or result.bound is None:
        return None
    if 0 < abs(result.bound) < 1:
        return "it was proved by a release that was imprecise on such small numbers"
    if result.problem == "wavelength-assignment":
        hops = Counter((link.source, link.target) for link in instance.links)
        hops.update((link.target, link.source) for link in instance.links if not link.one_way)
        if max(hops.values(), default=0) > 1:
            return "it was proved by a release that used only one of several parallel links"
    return None
