"""Whether a run's stored result answers the problem that its files pose today."""

from typing import Any

from wavecol.batching.jobs import Job
from wavecol.instances import Instance, read
from wavecol.instances.reading import OPTIONS
from wavecol.instances.storage import require_traffic
from wavecol.models.core.choice import make_options
from wavecol.models.core.result import Premises, Result
from wavecol.models.core.table import find_problem
from wavecol.results.premises import known_defect, premises


def read_instance(job: Job) -> tuple[Instance, dict[str, Any]]:
    """A job's instance, and the arguments that are left for `solve`."""
    arguments = dict(job.arguments)
    source = arguments.pop("source")
    instance = read(source, **{name: arguments.pop(name) for name in OPTIONS if name in arguments})
    require_traffic(instance, source)
    return instance, arguments


def is_current(stored: dict[str, Any], job: Job) -> bool:
    """A job's key covers its files and options, but not the data behind a name, nor how a release reads a file."""
    instance = read_instance(job)[0]
    if stored["digest"] != instance.digest:
        return False
    if "premises" not in stored:
        claims = {name: stored[name] for name in ("problem", "method", "status", "objective", "bound")}
        return known_defect(Result(**claims), instance) is None
    present = premises(instance, find_problem(stored["problem"]), make_options(stored["options"]))
    return Premises(**stored["premises"]) == present
