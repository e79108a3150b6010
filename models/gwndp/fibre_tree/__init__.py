"""Branch-and-bound on the fibres alone, which leaves only a few topologies for branch-and-price. Start with ``tree``.

Its nodes are bounded by ``relaxation``, whose prices come from ``primal_dual``. ``sums`` lists the cut-sets and what
else it may branch on, and ``branching`` chooses among them. ``whole_flows`` rules out some leaves, and
``neighbourhoods`` looks for plans in smaller trees.
"""
