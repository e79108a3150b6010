"""Plan WDM optical networks by column generation: a checked plan, with a proven bound.

>>> import wavecol
>>> result = wavecol.solve(wavecol.read("nsf-uniform"), wavelengths=10)
>>> result.status, result.objective, result.bound
('optimal', 164, 164)

This file gathers the public names. ``solving`` runs one solve and ``batching`` many; ``results`` stores and checks
them; ``research`` compares and simulates; ``output``, ``plotting`` and ``report`` show them; and ``cli`` is the command
line. Start with ``solving/driver.py``.
"""

from importlib import import_module
from typing import Any

from wavecol.batching import Batch, BatchRun, batch
from wavecol.instances import (
    Backup,
    Demand,
    Design,
    FlexGrid,
    InputError,
    Instance,
    Link,
    Mode,
    Node,
    Reading,
    WavecolError,
    examples,
    from_networkx,
    generate,
    read,
    to_networkx,
    traffic_matrix,
    write,
)
from wavecol.models.core.options import Options
from wavecol.models.core.result import (
    Connection,
    Failure,
    Fibres,
    Lightpath,
    LinkPrice,
    NodePrice,
    Progress,
    Refusal,
    Result,
    Statistics,
    Verdict,
)
from wavecol.models.simulation.options import Policy, Traffic
from wavecol.models.simulation.outcome import LoadRun, Simulation, TargetLoad
from wavecol.models.simulation.request import CandidateRoute, FreeSpectrum, Request
from wavecol.output.gnpy.requests import GnpyExport, write_gnpy_requests
from wavecol.output.gnpy.response import check_gnpy_response
from wavecol.output.lightpaths import write_lightpaths
from wavecol.report.page import write_report
from wavecol.research.compact_models import build_model, write_model
from wavecol.research.comparing import Comparison, ContradictionError, Trial, compare
from wavecol.research.conversion_gap import ConversionGap, conversion_gap
from wavecol.research.simulating import read_simulation, simulate, write_simulation
from wavecol.results.checking import CheckError, check
from wavecol.results.failures import Outage, failures
from wavecol.results.result_file import read_result, write_result
from wavecol.solving.driver import SolveError, solve
from wavecol.version import __version__

__all__ = [
    "Backup",
    "Batch",
    "BatchRun",
    "CandidateRoute",
    "CheckError",
    "Comparison",
    "Connection",
    "ContradictionError",
    "ConversionGap",
    "Demand",
    "Design",
    "Failure",
    "Fibres",
    "FlexGrid",
    "FreeSpectrum",
    "GnpyExport",
    "InputError",
    "Instance",
    "Lightpath",
    "Link",
    "LinkPrice",
    "LoadRun",
    "Mode",
    "Node",
    "NodePrice",
    "Options",
    "Outage",
    "Policy",
    "Progress",
    "Reading",
    "Refusal",
    "Request",
    "Result",
    "Simulation",
    "SolveError",
    "Statistics",
    "TargetLoad",
    "Traffic",
    "Trial",
    "Verdict",
    "WavecolError",
    "__version__",
    "batch",
    "build_model",
    "check",
    "check_gnpy_response",
    "compare",
    "conversion_gap",
    "examples",
    "failures",
    "from_networkx",
    "generate",
    "read",
    "read_result",
    "read_simulation",
    "simulate",
    "solve",
    "to_networkx",
    "traffic_matrix",
    "write",
    "write_gnpy_requests",
    "write_lightpaths",
    "write_model",
    "write_report",
    "write_result",
    "write_simulation",
]


def __getattr__(name: str) -> Any:
    """``wavecol.plotting`` loads matplotlib, so it waits until it is used."""
    if name != "plotting":
        raise AttributeError(f"module 'wavecol' has no attribute '{name}'")
    return import_module("wavecol.plotting")
