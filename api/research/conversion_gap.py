"""What wavelength conversion is worth."""

from dataclasses import dataclass
from typing import Any

from wavecol.instances import Instance
from wavecol.models.core.result import Result
from wavecol.models.core.table import find_problem
from wavecol.solving.driver import solve


@dataclass(frozen=True)
class ConversionGap:
    """Two solves of one instance: with no converter, and with them.

    The gap is what conversion gains, as a fraction of the optimum without it (Yu's thesis, section 3.7.1).
    """

    without: Result
    converting: Result

    @property
    def least(self) -> float | None:
        """The gap is proven to be at least this; None if a plan or a bound is missing."""
        return self._gain(self.without.bound, self.converting.objective)

    @property
    def most(self) -> float | None:
        """The gap is proven to be at most this. It equals `least` if both solves are optimal."""
        return self._gain(self.without.objective, self.converting.bound)

    def _gain(self, without: float | None, converting: float | None) -> float | None:
        if without is None or converting is None or (converting and not without):
            return None
        gain = converting - without if find_problem(self.without.problem).maximise else without - converting
        return max(0.0, gain / (without or 1))


def conversion_gap(
    instance: Instance, problem: str | None = None, method: str = "auto", **options: Any
) -> ConversionGap:
    """Solve with the given ``converters`` (else the instance's, else all nodes) and without, each to the time limit.

    >>> import wavecol
    >>> gap = wavecol.conversion_gap(wavecol.read("nsf-sym"), wavelengths=2)
    >>> gap.without.objective, gap.converting.objective, f"{gap.least:.1%}"
    (14, 17, '21.4%')
    """
    from wavecol.cg import Clock

    if options.get("converters") is None and not any(node.converter for node in instance.nodes):
        options["converters"] = "all"
    with Clock().catching_ctrl_c():  # a Ctrl-C in the first solve ends the second too
        converting = solve(instance, problem, method, **options)
        options["converters"] = ()
        return ConversionGap(solve(instance, problem, method, **options), converting)
