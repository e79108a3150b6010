"""Seeded instances. Start with `generate`, which takes a topology from `networks` and demands from `traffic`."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from wavecol.instances.elements import PAPER_DESIGN
from wavecol.instances.errors import InputError, unknown
from wavecol.instances.files import PathLike
from wavecol.instances.in_service import reverse
from wavecol.instances.instance import Instance
from wavecol.instances.storage import examples, is_name, read
from wavecol.instances.validation import whole

__all__ = ["NETWORKS", "generate"]

NETWORKS = "paper", "sites", "ring", "torus", "mesh"


def generate(
    network: PathLike | Instance = "paper",
    *,
    nodes: int | None = None,
    degree: float | None = None,
    pattern: str | None = None,
    requests: int | None = None,
    profile: str | None = None,
    symmetric: bool = False,
    wavelengths: int | None = None,
    seed: int = 0,
) -> Instance:
    """Make a network, or take an instance's, and give it traffic.

    Args:
        network: ``ring``, ``torus`` or ``mesh``; sites with no links yet, the six of the grooming ``paper`` or
            random ``sites``; or an instance or anything that `read` takes, whose demands are replaced.
            On a flexible grid the new requests draw their rates from the old ones, and ``wavelengths`` counts slots.
        degree: The mean number of links at a node of a mesh; 4 by default.
        pattern: Lightpath requests: ``uniform`` (the default on links), ``random`` or ``gravity``.
        requests: Their total; by default one for each node pair.
        profile: Connections to groom, in place of a pattern. ``4/2/0.1``, the default on sites, gives each pair up
            to 4 OC-3, up to 2 OC-12, and an OC-48 with the probability 0.1. The costs are the paper's, unless the
            instance has its own.

    >>> generate("torus", nodes=12, pattern="gravity", requests=500)
    <Instance torus-12-gravity-0: 12 nodes, 24 links, 500 directed requests>
    """
    import numpy as np  # slow to import, and `wavecol --help` does not need it

    from wavecol.instances.generators.networks import build
    from wavecol.instances.generators.traffic import by_pattern, by_profile, with_sizes_of

    whole(seed, "seed", 0)
    if wavelengths is not None:
        whole(wavelengths, "wavelengths", 1)
    rng = np.random.default_rng(seed)
    if isinstance(network, str) and network in NETWORKS:
        base = build(network, nodes, degree, rng)
    elif isinstance(network, str) and network.isalnum() and not (is_name(network) or Path(network).exists()):
        raise InputError(unknown("network", network, [*NETWORKS, *examples()]))
    elif nodes is not None or degree is not None:
        raise InputError("nodes and degree are for a network that is generated, and this one is given")
    else:
        base = network if isinstance(network, Instance) else _read_network(network)
    if profile is None and pattern is None and not base.links:
        profile = "4/2/0.1"
    ids, wavelengths = [node.id for node in base.nodes], wavelengths or base.channels
    name = f"{base.name}-{(profile or pattern or 'uniform').replace('/', '_')}-{seed}"
    if profile is None:
        demands = by_pattern(ids, pattern or "uniform", requests, symmetric, rng)
        design = None if base.links else base.design or PAPER_DESIGN
    elif pattern is not None or requests is not None or symmetric:
        raise InputError(
            "a profile gives directed connections to every pair: it takes no pattern, requests or symmetric"
        )
    else:
        demands, design = by_profile(ids, profile, rng), base.design or PAPER_DESIGN
    wavelengths = wavelengths or (None if design is None else 2)
    existing = base.existing
    if base.symmetric and not symmetric:  # a two-way lightpath keeps its channels in both directions
        existing = [each for path in base.in_service for each in (path, reverse(path))]
    changes: dict[str, Any] = {
        "design": design,
        "symmetric": symmetric,
        "wavelengths": wavelengths,
        "existing": existing,
    }
    if base.spectrum is not None:
        if design is not None:
            raise InputError("a profile or a network with no links makes a design, and that has no flexible grid")
        changes |= {"wavelengths": None, "spectrum": replace(base.spectrum, slots=wavelengths)}
        demands = with_sizes_of(base.demands, demands, rng)
    return replace(base, name=name, demands=demands, assumed=None, **changes)


def _read_network(source: PathLike) -> Instance:
    """Its demands are not read, unless a flexible grid needs their rates."""
    network = read(source, traffic=False)
    return network if network.spectrum is None else read(source)
