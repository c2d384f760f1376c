"""The two classical rules: a yielding system has the displacement, or the energy, of a linear one.

Both were stated for bilinear springs, so any other spring, or a falling one, is `extrapolated`.
A Takeda spring counts as linear up to yield, on its secant stiffness there.
"""

import math

import numpy as np

from peakdrift._base import Array, one_damping
from peakdrift.dynamics.springs import Bilinear, Trilinear
from peakdrift.methods.common import Answer, System
from peakdrift.methods.demand import Demand


def equal_displacement(demand: Demand, system: System, *, damping: float = 0.05) -> Answer:
    """The spectral displacement at the secant yield period and `damping`."""
    return _answer(system, _linear_ductility(demand, system, damping))


def equal_energy(demand: Demand, system: System, *, damping: float = 0.05) -> Answer:
    """The ductility at which the area under the skeleton equals the linear system's strain energy.

    The linear system has the secant yield period and `damping`. If a falling skeleton cannot hold
    that energy, the ductility is infinite and `no_crossing` is set.
    """
    spring, linear = system.spring, _linear_ductility(demand, system, damping)
    energy = np.maximum(linear**2 - 1, 0) / 2  # beyond yield, over yield force × yield displacement
    mu = np.minimum(linear, 1)
    if isinstance(spring, Trilinear) and math.isfinite(spring.second_ductility):
        second_branch = (1 + spring.second_yield) / 2 * (spring.second_ductility - 1)
        rest = np.maximum(energy - second_branch, 0)
        mu = mu + _travel(rest, spring.second_yield, spring.post_yield * spring.third_slope)
        energy = energy - rest
    return _answer(system, mu + _travel(energy, 1.0, spring.post_yield))


def _linear_ductility(demand: Demand, system: System, damping: float) -> Array:
    h = one_damping(damping)
    return demand.exact("sd", system.yield_period, h) / system.yield_displacement


def _travel(energy: Array, force: float, slope: float) -> Array:
    """How far along a straight branch that starts at `force` the area beneath it is `energy`."""
    end_squared = force**2 + 2 * slope * energy
    return np.where(end_squared < 0, np.inf, 2 * energy / (force + np.sqrt(np.abs(end_squared))))


def _answer(system: System, mu: Array) -> Answer:
    spring = system.spring
    stated_for = isinstance(spring, Bilinear) and spring.post_yield >= 0
    return Answer(mu, extrapolated=not stated_for)
