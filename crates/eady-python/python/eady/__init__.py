"""Large-scale atmospheric dynamics on xarray data: diagnostics, statistics, solvers and models.

>>> import eady
>>> simulation = eady.Simulation("rossby-haurwitz", truncation=10)
>>> simulation.advance(days=1)
>>> fields = simulation.fields()
>>> eady.vorticity(fields.u, fields.v).units
's-1'
"""

from . import _diagnostics, _statistics, harmonics, linear
from ._analysis import describe, diagnose, tables
from ._diagnostics import *  # noqa: F403
from ._elliptic import solve_elliptic
from ._figure import Figure, animate, draw, plot
from ._native import EadyError, ModelFailure, __version__
from ._notes import EadyWarning
from ._simulation import Outcome, Simulation, cases
from ._statistics import *  # noqa: F403
from ._threads import set_threads

__all__ = [
    "EadyError",
    "EadyWarning",
    "Figure",
    "ModelFailure",
    "Outcome",
    "Simulation",
    "__version__",
    "animate",
    "cases",
    "describe",
    "diagnose",
    "draw",
    "harmonics",
    "linear",
    "plot",
    "set_threads",
    "solve_elliptic",
    "tables",
]
__all__ += _diagnostics.__all__
__all__ += _statistics.__all__
