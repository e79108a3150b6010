"""The problems and their methods, in three layers. Imports only go down.

- A folder for each problem: ``rwa``, ``gwndp``, ``colouring``, ``ltd``, and ``simulation`` for dynamic traffic.
- ``optical``: what all lightpath problems share.
- ``core``: what all problems share.

Start with ``core/run.py``, and then with ``rwa/table.py``.
"""

from wavecol.models.core.table import PROBLEMS

__all__ = ["PROBLEMS"]
