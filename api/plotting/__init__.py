"""Pictures. Each function draws on the axes that it is given, or on new ones, and returns them.

New axes are not pyplot's, so they need no display: show ``axes.figure`` in a notebook, or `save` it.
"""

from wavecol.plotting.canvas import figure_of, save
from wavecol.plotting.curves import plot_blocking, plot_history, plot_profile
from wavecol.plotting.plans import plot_network, plot_occupancy

__all__ = ["figure_of", "plot_blocking", "plot_history", "plot_network", "plot_occupancy", "plot_profile", "save"]
