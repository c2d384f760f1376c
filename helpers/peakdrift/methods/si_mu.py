"""Furukawa and Mori: ductility from the area under the spectrum that a softening system crosses."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from peakdrift._base import Array, Flags, one_damping
from peakdrift.dynamics.springs import Bilinear, Slip, Spring, Trilinear
from peakdrift.methods.common import Z_90, Answer, System, first_crossing
from peakdrift.methods.demand import GRID, Demand
from peakdrift.methods.si_mu_table import TABLE_1

_MM = 1000.0  # Table 1 is for millimetres
_FITTED_DAMPING = 0.02
_LEAST_DISPERSION = 0.01  # Eq. 13 dips below zero for nearly linear springs
_TRIALS = 1 + np.geomspace(0.001, 99, 150)  # never 1, where SI_μ and d0 both vanish


class _Shape(NamedTuple):
    """A spring in the paper's terms. `first_break` is the ductility at its first corner."""

    kind: str
    alpha: float
    beta: float = 0.0
    first_break: float = 1.0


def si_mu(demand: Demand, system: System, *, damping: float = _FITTED_DAMPING) -> Answer:
    """The first ductility at which Eq. 7 falls below the spectrum line; dispersion from Eq. 13.

    `damping` is that of the oscillator and of its spectrum. Below yield the answer is the elastic
    response, with no dispersion if the spring is still linear there. If Eq. 7 lies below the
    spectrum line throughout, the answer is the yield point, and `no_crossing` is set.

    Table 1 was fitted at 2 % damping, for periods of 0.1 to 2 s, strengths of 0.2 to 0.7
    (tri-linear: 0.2 to 0.5, with the second yield 0.05 to 0.3 higher), slope ratios of 0 to 0.99
    (third slope: from 0.03) and ductility 1 to 20. All else is `extrapolated`, including two
    adaptations of ours: a Takeda spring counts as bilinear on its secant stiffness at yield, and a
    falling skeleton takes the coefficients of a flat one.
    """
    h = one_damping(damping)
    spring, shape = system.spring, _shape(system.spring)
    elastic = demand.exact("sd", system.yield_period, h) / system.yield_displacement
    if shape.alpha == 1:
        return Answer(elastic, extrapolated=True, dispersion=0.0, lower=elastic, upper=elastic)

    period, dy = system.yield_period[:, None], _MM * system.yield_displacement[:, None]
    slope, intercept, sigma = _coefficients(shape, period)
    area = _area_under_spectrum(demand, h)

    def excess(mu: Array) -> Array:
        force = np.maximum(spring.skeleton(mu), 1e-12)  # a collapsed skeleton has none
        intensity = area(period * np.sqrt(mu / force)) - area(period)  # Eqs. 4 and 5
        with np.errstate(divide="ignore", invalid="ignore"):
            return slope * np.log(intensity) + intercept - np.log(dy * (mu - force))

    trials = _TRIALS * shape.first_break
    mu, several, none = first_crossing(excess, trials)
    mu = np.where(mu == trials[0], shape.first_break, mu)
    fell = mu >= spring.collapse_ductility
    yields = ~(elastic <= shape.first_break)  # true also where the spectrum is unknown
    mu = np.where(yields, np.where(fell, np.inf, mu), elastic)
    linear = elastic <= spring.linear_limit * shape.first_break
    dispersion = np.where(linear, 0.0, np.maximum(sigma[:, 0], _LEAST_DISPERSION))
    return Answer(
        mu,
        several_crossings=several & yields & ~fell,
        no_crossing=(none | fell) & yields,
        extrapolated=~(_fitted_for(system) & (mu <= 20) & math.isclose(h, _FITTED_DAMPING)),
        dispersion=dispersion,
        lower=mu * np.exp(-Z_90 * dispersion),
        upper=mu * np.exp(Z_90 * dispersion),
    )


def _shape(spring: Spring) -> _Shape:
    """The block of Table 1 and the slope ratios that stand for `spring`."""
    if isinstance(spring, Trilinear):
        if spring.post_yield == 1:  # the first yield point is no corner
            return _Shape("bilinear", spring.third_slope, first_break=spring.second_yield)
        return _Shape("trilinear", spring.post_yield, spring.third_slope)
    return _Shape("slip" if isinstance(spring, Slip) else "bilinear", max(spring.post_yield, 0))


def _coefficients(shape: _Shape, period: Array) -> tuple[Array, Array, Array]:
    """Slope A1, intercept A2 and dispersion at each period (s): Eqs. 8, 9 and 13, with Eq. 10."""
    powers = np.array([3, 2, 1, 0.5, 0])
    block = TABLE_1[shape.kind]
    b = (block @ shape.beta**powers if block.ndim == 3 else block) @ shape.alpha**powers
    log = np.log(period)
    return (
        b[0] * log + b[1] / period + b[2],
        b[3] * log + b[4],
        b[5] * log + b[6] / period + b[7],
    )


def _area_under_spectrum(demand: Demand, damping: float) -> Callable[[Array], Array]:
    """The running integral of Sa (mm/s) against period (s); NaN where a design spectrum ends."""
    low, high = demand.period_range
    periods = np.unique(np.clip([0.0, *GRID], low, high))
    sa = _MM * demand.curve("sa", periods, damping)
    area = np.append(0.0, np.cumsum(np.diff(periods) * (sa[:-1] + sa[1:]) / 2))
    beyond = area[-1] if high > periods[-1] else np.nan
    return lambda period: np.interp(period, periods, area, left=np.nan, right=beyond)


def _fitted_for(system: System) -> Flags:
    """Whether each oscillator lies within the grid of the paper's Section 4.1."""

    def within(value: Array | float, low: float, high: float) -> Flags:
        return np.logical_and(low - 1e-9 <= value, value <= high + 1e-9)

    spring, strength = system.spring, system.strength
    inside = within(system.period, 0.1, 2) & within(spring.post_yield, 0, 0.99)
    if isinstance(spring, Trilinear):
        inside &= within(strength, 0.2, 0.5) & within(spring.third_slope, 0.03, 0.99)
        return inside & within(strength * (spring.second_yield - 1), 0.05, 0.3)
    return inside & within(strength, 0.2, 0.7) & isinstance(spring, Bilinear | Slip)
