"""The two RSA problems."""

from wavecol.instances import InputError, Instance
from wavecol.models.optical.options import RouteRules
from wavecol.models.optical.statement import LightpathProblem, LightpathRun


class Rsa(LightpathProblem):
    """Each request takes a block of adjacent slots, whose width depends on the length of its route."""

    def __init__(self, instance: Instance, rules: RouteRules, jobs: int | None, maximise: bool) -> None:
        if instance.spectrum is None:
            raise InputError('the instance has a fixed grid: give it a "spectrum", or read it with --modes')
        slots = rules.require_wavelengths(instance, "max-rsa") if maximise else 0
        super().__init__(instance, rules, jobs, maximise, slots)

    def begin(self, run: LightpathRun) -> None:
        super().begin(run)
        if self.pairs and not self.maximise:
            run.evident = int(self.router.widths.slots[:, 0].max()), "widest request"
        in_gbps = {demand.gbps is not None for demand in self.instance.demands if demand.count}
        if self.maximise and len(in_gbps) > 1:
            run.notes.append("some demands have no Gb/s, so the objective counts their slots beside the others' Gb/s")


def max_rsa(instance: Instance, rules: RouteRules, jobs: int | None = 1) -> Rsa:
    """Carry the most Gb/s, or slots, on a given number of slots."""
    return Rsa(instance, rules, jobs, maximise=True)


def min_rsa(instance: Instance, rules: RouteRules, jobs: int | None = 1) -> Rsa:
    """Carry every request on the fewest slots."""
    return Rsa(instance, rules, jobs, maximise=False)
