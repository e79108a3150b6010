"""Networks and traffic: data types, readers, writers, generators and the bundled examples.

Start with `instance`, which is made of the parts in `elements` and obeys `validation`. `storage` has `read` and
`write`, and `reading` declares the options of `read`. The formats of other programs are in `readers`.
"""

from wavecol.instances.elements import Backup, Demand, Design, Lightpath, Link, Node
from wavecol.instances.errors import InputError, WavecolError
from wavecol.instances.generators import generate
from wavecol.instances.graphs import from_networkx, to_networkx, traffic_matrix
from wavecol.instances.grid import FlexGrid, Mode
from wavecol.instances.instance import Instance
from wavecol.instances.reading import Reading
from wavecol.instances.storage import examples, read, write

__all__ = [
    "Backup",
    "Demand",
    "Design",
    "FlexGrid",
    "InputError",
    "Instance",
    "Lightpath",
    "Link",
    "Mode",
    "Node",
    "Reading",
    "WavecolError",
    "examples",
    "from_networkx",
    "generate",
    "read",
    "to_networkx",
    "traffic_matrix",
    "write",
]
