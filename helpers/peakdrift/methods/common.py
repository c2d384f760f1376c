"""What the estimators share: the oscillators in question, the answer, and the search for it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from peakdrift._base import Array, Flags, Frozen
from peakdrift.dynamics.oscillator import yield_displacement
from peakdrift.dynamics.springs import Spring

ROUNDING = 1e-3
"""A case this close to the edge of a method's range, relatively, counts as inside it."""

Z_90 = 1.6448536269514722
"""Nine tenths of a normal distribution lie within so many standard deviations of its mean."""

TINY = 1e-300
"""Added to a spectrum, it keeps the logarithm finite for a record that stands still."""


@dataclass(frozen=True, eq=False)
class System:
    """Oscillators of one spring. `period` (initial, s) and `strength` (over weight) are flat."""

    spring: Spring
    period: Array
    strength: Array

    @property
    def yield_period(self) -> Array:
        """Period on the secant stiffness at yield (s)."""
        return self.period / np.sqrt(self.spring.yield_stiffness)

    @property
    def yield_displacement(self) -> Array:
        """Yield displacement (m)."""
        return yield_displacement(self.spring, self.period, self.strength)


@dataclass(frozen=True, eq=False)
class Answer:
    """What a method returns for a System: `Estimate`'s fields, flat or as one value for all."""

    ductility: Array
    several_crossings: ArrayLike = False
    no_crossing: ArrayLike = False
    extrapolated: ArrayLike = False
    dispersion: ArrayLike = np.nan
    lower: ArrayLike = np.nan
    upper: ArrayLike = np.nan


@dataclass(frozen=True, eq=False)
class Estimate(Frozen):
    """An estimator's answer. A number that the method does not give is NaN.

    Attributes
    ----------
    ductility : peak over yield displacement; infinite if demand exceeds capacity throughout
    peak : peak displacement (m)
    elastic : the estimate is below yield
    several_crossings : demand met capacity more than once, and the first meeting was taken
    no_crossing : demand never met capacity
    extrapolated : the case lies outside what the method's authors derived or fitted it for
    dispersion : standard deviation of ln(true ductility / estimate)
    lower, upper : ends of a 90 % interval for the true ductility
    """

    ductility: Array
    peak: Array
    elastic: Flags
    several_crossings: Flags
    no_crossing: Flags
    extrapolated: Flags
    dispersion: Array
    lower: Array
    upper: Array


def within(values: ArrayLike, low: float, high: float) -> Flags:
    """Whether `values` lie in a range of positive numbers, allowing for ROUNDING at its ends."""
    array = np.asarray(values)
    return (low * (1 - ROUNDING) <= array) & (array <= high * (1 + ROUNDING))


def first_crossing(excess: Callable[[Array], Array], trials: Array) -> tuple[Array, Flags, Flags]:
    """For each case, the first ductility at which `excess` falls from above zero to zero or below.

    `excess(mu)` is demand minus capacity. It gets ductilities of shape (1, trial) or (case, 1) and
    returns (case, trial) or (case, 1). `trials` rise in steps too fine to hide a crossing.

    Returns the ductility, whether there are several such crossings, and whether there is none.
    With none, the ductility is infinite if demand still exceeds capacity at the last trial,
    `trials[0]` if it does not, and NaN if the demand is unknown (NaN) there.
    """
    table = excess(trials[None, :])
    falls = (table[:, :-1] > 0) & (table[:, 1:] <= 0)
    first, count = falls.argmax(axis=1), falls.sum(axis=1)
    low, high = trials[first], trials[first + 1]
    for _ in range(16):
        middle = (low + high) / 2
        above = excess(middle[:, None])[:, 0] > 0
        low, high = np.where(above, middle, low), np.where(above, high, middle)
    otherwise = np.select([table[:, -1] > 0, table[:, -1] <= 0], [np.inf, trials[0]], np.nan)
    return np.where(count > 0, (low + high) / 2, otherwise), count > 1, count == 0


def soft_crossing(excess: Array, trials: Array, log_ratio: Array, blur: float) -> Array:
    """ln(ductility / first trial), where demand meets capacity, as a smooth function of both.

    `excess` is ln(demand / displacement) by case and trial. Each trial counts by the chance that
    demand passes it, which rises over a width of `blur`. The sum is scaled so that a linear spring,
    whose excess at the first trial is `log_ratio`, gets just that.
    """
    chance = (1 + np.tanh(excess / (2 * blur))) / 2  # the logistic function, safe from overflow
    with np.errstate(invalid="ignore"):  # NaN where a table has no ordinate
        beyond, if_linear = blur * np.logaddexp(0, np.array([excess[:, -1], log_ratio]) / blur)
    return log_ratio * (np.trapezoid(chance, np.log(trials)) + beyond) / if_linear
