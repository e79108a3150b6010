import networkx as nx
import numpy as np
import pytest

import wavecol
from wavecol import InputError, generate
from wavecol.instances.generators import NETWORKS


@pytest.mark.parametrize(("network", "nodes", "links"), [("ring", 7, 7), ("torus", 12, 24), ("mesh", 200, 400)])
def test_a_network_has_its_links_and_survives_a_cut(network, nodes, links):
    graph = nx.Graph(wavecol.to_networkx(generate(network, nodes=nodes, requests=1)))
    assert (len(graph), len(graph.edges), nx.has_bridges(graph), nx.is_connected(graph)) == (nodes, links, False, True)


def test_every_kind_of_network_that_is_listed_can_be_made():
    made = [generate(kind, nodes=None if kind == "paper" else 9) for kind in NETWORKS]
    assert [len(each.nodes) for each in made] == [6, 9, 9, 9, 9]


@pytest.mark.parametrize("pattern", ["uniform", "random", "gravity"])
@pytest.mark.parametrize("symmetric", [False, True])
def test_traffic_has_its_total_and_follows_the_seed(pattern, symmetric):
    first, again, other = (
        generate("ring", nodes=8, pattern=pattern, requests=300, symmetric=symmetric, seed=seed) for seed in (1, 1, 2)
    )
    assert first.requests == 300
    assert first.digest == again.digest != other.digest


@pytest.mark.parametrize("nodes", [7, 8])
@pytest.mark.parametrize("symmetric", [False, True])
def test_uniform_traffic_gives_each_pair_one_request(nodes, symmetric):
    assert (wavecol.traffic_matrix(generate("ring", nodes=nodes, symmetric=symmetric)) == 1 - np.eye(nodes)).all()


def test_a_profile_keeps_to_its_limits():
    instance = generate("sites", nodes=30, profile="4/2/0.1")
    counts = {size: [d.count for d in instance.demands if d.size == size] for size in (3, 12, 48)}
    assert [max(each) for each in counts.values()] == [4, 2, 1]
    assert len(counts[48]) / 870 == pytest.approx(0.1, abs=0.03)


def test_the_bundled_design_is_the_papers_first_five_sites():
    assert wavecol.read("five-sites").digest == generate(nodes=5).digest


def test_any_network_can_be_given_new_traffic():
    nsf = wavecol.read("nsf-sym")
    made = generate(nsf, pattern="gravity", requests=50)
    assert (made.links, made.requests, made.symmetric) == (nsf.links, 50, False)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"network": "tours"}, 'did you mean "torus"'),
        ({"network": "torus", "nodes": 7}, "product of two numbers"),
        ({"network": "ring"}, "how many"),
        ({"network": "ring", "nodes": 5, "degree": 3}, "only a mesh"),
        ({"wavelengths": 0}, "wavelengths: expected a whole number of at least 1"),
        ({"nodes": 7}, "limit of 6"),
        ({"profile": "4/2"}, "such as 4/2/0.1"),
        ({"requests": 4}, "takes no pattern"),
    ],
)
def test_a_wrong_request_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        generate(**arguments)
