"""Work on many processes: `wavecol.batch`, and ``compiling`` every kernel beforehand.

``jobs`` turns inputs, a ``manifest`` and ``sweeps`` into runs. Each is solved by a ``worker`` process, on ``local``
cores or a ``cluster``. ``output_folder`` records them, and ``reuse`` says whether a stored result still holds. Start
with ``driver``.
"""

from wavecol.batching.driver import batch
from wavecol.batching.output_folder import Batch, BatchRun

__all__ = ["Batch", "BatchRun", "batch"]
