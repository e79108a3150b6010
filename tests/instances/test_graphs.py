import networkx as nx
import numpy as np
import pytest

import wavecol
from wavecol import Demand, InputError, Instance, Link, Node


@pytest.mark.parametrize("name", ["nsf-sym-noise", "nsf-asym"])
def test_an_instance_survives_networkx_and_numpy(name):
    instance = wavecol.read(name)
    matrix = wavecol.traffic_matrix(instance)
    copy = wavecol.from_networkx(wavecol.to_networkx(instance), matrix, symmetric=instance.symmetric)
    assert (copy.nodes, set(copy.links), copy.requests) == (instance.nodes, set(instance.links), instance.requests)
    assert np.array_equal(wavecol.traffic_matrix(copy), matrix)


def test_attributes_and_parallel_and_one_way_edges_carry_over():
    graph = nx.MultiDiGraph([(1, 2, {"km": 5, "fibres": 2}), (2, 1, {"km": 5, "fibres": 2}), (1, 2, {"km": 9})])
    graph.nodes[2]["converter"] = True
    instance = wavecol.from_networkx(graph, {(1, 2): np.int64(3)})
    assert instance.nodes == (Node("1"), Node("2", converter=True))
    assert instance.links == (Link("1", "2", 5, 2), Link("1", "2", 9, one_way=True))
    assert instance.demands == (Demand("1", "2", 3),)


@pytest.mark.parametrize("matrix", [[[0, 2], [2, 0]], [[0, 2], [0, 0]], [[0, 0], [2, 0]]])
def test_symmetric_traffic_counts_each_pair_once(matrix):
    assert wavecol.from_networkx(nx.path_graph(2), matrix, symmetric=True).requests == 2


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        ([[0, 1.5], [0, 0]], r"traffic\[0, 1\]: 1.5 is not a count"),
        ([[0, np.nan], [0, 0]], "is not a count"),
        ([[1, 0], [0, 0]], "to itself"),
        ([[0, 1], [2, 0]], "differs from its mirror"),
        ([[0, 1]], "expected 2 rows and columns"),
        ("lots", "expected a matrix"),
    ],
)
def test_a_wrong_matrix_is_refused(matrix, message):
    with pytest.raises(InputError, match=message):
        wavecol.from_networkx(nx.path_graph(2), matrix, symmetric=True)


def test_a_length_comes_from_the_link_or_else_from_coordinates():
    nodes = [Node("a", x=0, y=0), Node("b", x=3, y=4), Node("pole", lon=0, lat=90), Node("equator", lon=50, lat=0)]
    links = [Link("a", "b", 7), Link("a", "b"), Link("pole", "equator"), Link("a", "pole")]
    instance = Instance(nodes=nodes, links=links, demands=[])
    assert [instance.km(link) for link in links] == [7, 5, pytest.approx(10_007.5, abs=0.1), None]
