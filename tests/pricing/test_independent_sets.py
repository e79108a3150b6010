import networkx as nx
import numpy as np

from wavecol.pricing.independent_sets import heavy_sets


def test_the_last_set_is_as_heavy_as_networkxs_clique_of_the_complement():
    for seed in range(40):
        rng = np.random.default_rng(seed)
        graph, weight = nx.gnp_random_graph(25, rng.uniform(0.1, 0.8), seed), rng.integers(0, 20, 25)
        adjacent, complement = nx.to_numpy_array(graph, dtype=bool), nx.complement(graph)
        nx.set_node_attributes(complement, dict(enumerate(weight.tolist())), "weight")
        sets = [each for each in heavy_sets(adjacent, weight.astype(float), 0.0) if each is not None]
        assert not any(adjacent[np.ix_(each, each)].any() for each in sets)
        assert weight[sets[-1]].sum() == nx.max_weight_clique(complement)[1]
        assert all(each is None for each in heavy_sets(adjacent, weight.astype(float), float(weight[sets[-1]].sum())))
