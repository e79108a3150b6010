"""Networks and traffic: data types, readers, writers and the bundled examples."""

from wavecol.instances.errors import InputError, WavecolError
from wavecol.instances.generators import generate
from wavecol.instances.graphs import from_networkx, to_networkx, traffic_matrix
from wavecol.instances.instance import Demand, Design, Instance, Link, Node
from wavecol.instances.storage import examples, read, write

__all__ = [
    "Demand",
    "Design",
    "InputError",
    "Instance",
    "Link",
    "Node",
    "WavecolError",
    "examples",
    "from_networkx",
    "generate",
    "read",
    "to_networkx",
    "traffic_matrix",
    "write",
]
