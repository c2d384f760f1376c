"""The target displacements of two codes: Eurocode 8's N2 method and ASCE 41's coefficients.

Both replace the skeleton by a straight line up to the force at which it becomes a mechanism: the
yield point, or a tri-linear spring's second one. Neither is iterated to the target displacement.
A spring that stays linear gets its spectral response. Falling skeletons, for which the codes have
further rules, are flagged as extrapolated, and an estimate past their collapse is infinite.
"""

import math

import numpy as np

from peakdrift._base import Array, Flags, G, choice, one_positive
from peakdrift.dynamics.springs import Slip, Spring, Trilinear
from peakdrift.methods.common import Answer, System
from peakdrift.methods.demand import GRID, Demand

SITE_FACTORS = {"A": 130.0, "B": 130.0, "C": 90.0, "D": 60.0, "E": 60.0, "F": 60.0}
"""ASCE 41's factor a in C1, by site class."""

_LONGEST = 4.0  # Eurocode 8's spectrum ends here (s)


def n2(demand: Demand, system: System, *, corner_period: float | None = None) -> Answer:
    """EN 1998-1, Annex B: equal displacement above the corner period TC, and more below it.

    The elastic-perfectly plastic stand-in has the skeleton's area up to the mechanism. The target
    is at most three times its elastic displacement.

    `corner_period` is TC (s). By default a code spectrum gives its own. A record or a table has
    none, so we take 2π times its largest pseudo-velocity over its largest pseudo-acceleration up
    to 4 s, which is TC on a code's shape. Flagged: periods above 4 s, and slip springs that yield.
    """
    if corner_period is None:
        corner = _corner_period(demand)
    else:
        corner = one_positive("corner_period", corner_period, "s")
    points, forces = _up_to_mechanism(system.spring)
    stand_in_yield = 2 * (points[-1] - np.trapezoid(forces, points) / forces[-1])
    period = system.yield_period * np.sqrt(stand_in_yield / forces[-1])
    elastic, ratio = _elastic_demand(demand, system, period, forces[-1])
    factor = np.clip((1 + (ratio - 1) * corner / period) / ratio, 1, 3)
    pinched = isinstance(system.spring, Slip) & (ratio > 1)
    return _answer(demand, system, factor * elastic, (period > _LONGEST) | pinched)


def asce41(demand: Demand, system: System, *, site_class: str = "D") -> Answer:
    """The coefficient method: C1·C2 times the elastic displacement at the effective period.

    The effective stiffness is the secant at 60 % of the mechanism's force. C0 and Cm are 1 for one
    degree of freedom, and C2 is applied to every spring. `site_class` is "A" to "F".
    """
    a = SITE_FACTORS[choice("site_class", site_class, SITE_FACTORS)]
    points, forces = _up_to_mechanism(system.spring)
    share = 0.6 * forces[-1]
    period = system.yield_period * np.sqrt(np.interp(share, forces, points) / share)
    elastic, ratio = _elastic_demand(demand, system, period, forces[-1])
    c1 = np.where(period > 1 + 1e-9, 1, 1 + (ratio - 1) / (a * np.maximum(period, 0.2) ** 2))
    c2 = np.where(period > 0.7 + 1e-9, 1, 1 + ((ratio - 1) / period) ** 2 / 800)
    return _answer(demand, system, c1 * c2 * elastic, False)


def _corner_period(demand: Demand) -> float:
    """TC (s): a code spectrum's own, or where the levels of peak PSA and peak PSV meet."""
    if own := getattr(demand.source, "corner_period", None):
        return float(own)
    low, high = demand.period_range
    periods = np.clip(GRID[GRID <= _LONGEST], low, high)
    psa = demand.curve("psa", periods)
    return float((periods * psa).max() / psa.max()) if psa.any() else 0.0


def _up_to_mechanism(spring: Spring) -> tuple[Array, Array]:
    """The skeleton's corners from rest: ductilities, and forces over the yield force."""
    last = spring.second_ductility if isinstance(spring, Trilinear) else 1.0
    points = np.unique([0, spring.linear_limit, 1, last if math.isfinite(last) else 1])
    return points, spring.skeleton(points)


def _elastic_demand(
    demand: Demand, system: System, period: Array, force: float
) -> tuple[Array, Array]:
    """At `period` (s): Sd over yield displacement, and elastic force over `force` (at least 1)."""
    sd = demand.exact("sd", period)
    ratio = sd * (2 * np.pi / period) ** 2 / (force * system.strength * G)
    return sd / system.yield_displacement, np.maximum(ratio, 1)


def _answer(demand: Demand, system: System, target: Array, outside: Flags | bool) -> Answer:
    spring = system.spring
    at_rest = demand.exact("sd", system.period) / system.yield_displacement
    linear = at_rest <= spring.linear_limit
    fell = ~linear & (spring.post_yield < 0) & (target >= spring.collapse_ductility)
    return Answer(
        np.select([linear, fell], [at_rest, np.inf], target),
        no_crossing=fell,
        extrapolated=np.logical_or(outside, ~linear & (spring.post_yield < 0)),
    )
