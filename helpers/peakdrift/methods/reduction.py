"""Four relations between force reduction R, ductility and period, and estimators that invert them.

Equation and table numbers are those of Kawashima, "Engineering characterization of ground motions";
notebook 05 explains the repairs to its misprints. R is the peak force of a linear oscillator with
5 % damping over the yield force. The `*_factor` functions give R, and their `period` (s) and
`ductility` broadcast.

The estimators read R off the spectrum at the secant yield period, so they answer for any spring.
They flag as `extrapolated` a yielding case with a period outside PERIODS or a ductility above
LARGEST_DUCTILITY, and every spring but the bilinear one that the relation stands for.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from peakdrift._base import (
    Array,
    G,
    InputError,
    broadcast,
    choice,
    numbers,
    one_positive,
    positive,
    require,
    single,
)
from peakdrift.dynamics.springs import Bilinear
from peakdrift.methods.common import Answer, System, first_crossing
from peakdrift.methods.demand import Demand

PERIODS = (0.1, 4.0)
"""The periods (s) over which notebook 05 tests the relations. The chapter states no range."""

DUCTILITIES = (2.0, 4.0, 6.0, 8.0)
"""The ductilities of Tables 1.4 and 1.5."""

LARGEST_DUCTILITY = DUCTILITIES[-1]

NASSAR_KRAWINKLER = {0.0: (1.0, 0.42), 0.02: (1.0, 0.37), 0.1: (0.8, 0.29)}
"""(a, b) of Eq. 1.41 by post-yield stiffness ratio. The chapter omits these usual values."""

WATANABE_KAWASHIMA = {
    0.05: {
        "type1": ((0.226, 4.14), (0.778, 3.50), (0.981, 2.93), (1.23, 2.57)),
        "type2": ((0.344, 1.94), (0.572, 1.35), (0.725, 1.15), (0.807, 0.983)),
        "type3": ((0.521, 1.34), (0.976, 0.994), (1.23, 0.757), (1.28, 0.569)),
    },
    0.02: {
        "type1": ((1.29, 2.77), (1.24, 2.39), (1.34, 2.15), (1.36, 1.67)),
        "type2": ((1.12, 2.18), (0.989, 1.62), (1.03, 1.24), (1.20, 1.11)),
        "type3": ((2.35, 1.69), (1.52, 1.05), (1.85, 0.821), (1.74, 0.611)),
    },
}
"""Tables 1.4 and 1.5: by the yielding oscillator's damping and soil, (a in s, b in 1/s) at each of
DUCTILITIES."""

_TRIALS = np.geomspace(1, 1000, 140)  # a ductility beyond the last is reported as infinite

Relation = Callable[[Array, Array], Array]


def newmark_hall_factor(
    period: ArrayLike, ductility: ArrayLike, corner_period: float = 0.57
) -> Array:
    """Eq. 1.38. At `corner_period` (s) the spectrum's constant-acceleration range ends."""
    return _newmark_hall(corner_period)(*_checked(period, ductility))


def nassar_krawinkler_factor(
    period: ArrayLike, ductility: ArrayLike, post_yield: float = 0.0
) -> Array:
    """Eqs. 1.40 and 1.41, for a `post_yield` stiffness ratio of 0, 0.02 or 0.1."""
    return _nassar_krawinkler(post_yield)(*_checked(period, ductility))


def miranda_bertero_factor(
    period: ArrayLike, ductility: ArrayLike, soil: str = "alluvium", ground_period: float = 1.5
) -> Array:
    """Eqs. 1.42 and 1.43 on "rock", "alluvium" or "soft" soil, which uses `ground_period` (s)."""
    return _miranda_bertero(soil, ground_period)(*_checked(period, ductility))


def watanabe_kawashima_factor(
    period: ArrayLike, ductility: ArrayLike, soil: str = "type2", damping: float = 0.05
) -> Array:
    """Eqs. 1.45 and 1.46 on "type1" (stiff), "type2" or "type3" (soft) ground.

    `damping` is that of the yielding oscillator: 0.05 (Table 1.4) or 0.02 (Table 1.5). R is taken
    as linear in ductility between the tables' rows.
    """
    return _watanabe_kawashima(soil, damping)(*_checked(period, ductility))


def newmark_hall(demand: Demand, system: System, *, corner_period: float = 0.57) -> Answer:
    """Invert `newmark_hall_factor`. Below corner_period/10 no ductility allows a reduction."""
    return _inverted(_newmark_hall(corner_period), demand, system)


def nassar_krawinkler(demand: Demand, system: System) -> Answer:
    """Invert `nassar_krawinkler_factor`, with the tabulated hardening nearest the spring's."""
    nearest = min(NASSAR_KRAWINKLER, key=lambda r: abs(r - system.spring.post_yield))
    return _inverted(_nassar_krawinkler(nearest), demand, system, nearest)


def miranda_bertero(
    demand: Demand, system: System, *, soil: str = "alluvium", ground_period: float = 1.5
) -> Answer:
    """Invert `miranda_bertero_factor`. Past ductility 8, Φ is held: it has a pole at 10 or 12."""
    return _inverted(_miranda_bertero(soil, ground_period), demand, system)


def watanabe_kawashima(
    demand: Demand, system: System, *, soil: str = "type2", damping: float = 0.05
) -> Answer:
    """Invert `watanabe_kawashima_factor`. Past ductility 8, the tables' last row is used."""
    return _inverted(_watanabe_kawashima(soil, damping), demand, system)


def _newmark_hall(corner_period: float) -> Relation:
    corner = one_positive("corner_period", corner_period, "s")

    def relation(t: Array, mu: Array) -> Array:
        energy = np.sqrt(2 * mu - 1)
        # Eq. 1.38's second line is straight on log axes: its 2.513 is 1/log10(2.5).
        rise = np.log(np.maximum(10 * t / corner, 1)) / np.log(2.5)
        flexible = np.clip(mu * t / corner, energy, mu)
        return np.where(rise < 1, energy ** np.minimum(rise, 1), flexible)

    return relation


def _nassar_krawinkler(post_yield: float) -> Relation:
    a, b = NASSAR_KRAWINKLER[_tabulated("post_yield", post_yield, *NASSAR_KRAWINKLER)]

    def relation(t: Array, mu: Array) -> Array:
        c = t**a / (1 + t**a) + b / t
        return (c * (mu - 1) + 1) ** (1 / c)

    return relation


def _miranda_bertero(soil: str, ground_period: float) -> Relation:
    choice("soil", soil, ("rock", "alluvium", "soft"))
    tg = one_positive("ground_period", ground_period, "s")

    def relation(t: Array, mu: Array) -> Array:
        held = np.minimum(mu, LARGEST_DUCTILITY)
        if soil == "rock":
            excess = 1 / (10 - held) - 0.5 * np.exp(-1.5 * (np.log(t) - 0.6) ** 2)
        elif soil == "alluvium":
            excess = 1 / (12 - held) - 0.4 * np.exp(-2 * (np.log(t) - 0.2) ** 2)
        else:
            excess = tg / 3 - 0.75 * tg * np.exp(-3 * (np.log(t / tg) - 0.25) ** 2)
        return (mu - 1) / (1 + excess / t) + 1  # Φ > 0, so Eq. 1.42's floor of 1 never acts

    return relation


def _watanabe_kawashima(soil: str, damping: float) -> Relation:
    table = WATANABE_KAWASHIMA[_tabulated("damping", damping, *WATANABE_KAWASHIMA)]
    rows = table[choice("soil", soil, table)]

    def relation(t: Array, mu: Array) -> Array:
        gain = np.zeros(np.broadcast_shapes(t.shape, mu.shape))
        for row, (a, b) in zip(DUCTILITIES, rows, strict=True):
            weight = np.interp(mu, (1, *DUCTILITIES), [0, *np.equal(DUCTILITIES, row)])
            gain += weight * (row - 1) * ((t - a) / a * np.exp(-b * t) + 1)
        return gain * np.maximum((mu - 1) / (LARGEST_DUCTILITY - 1), 1) + 1

    return relation


def _tabulated(name: str, value: float, *known: float) -> float:
    """The one of `known` that `value` equals, but for rounding."""
    for key in known:
        if abs(single(name, value) - key) < 1e-9:
            return key
    listed = ", ".join(f"{key:g}" for key in known)
    raise InputError(f"{name} is {value:g}, but must be one of {listed}: no other has coefficients")


def _checked(period: ArrayLike, ductility: ArrayLike) -> tuple[Array, ...]:
    mu = numbers("ductility", ductility)
    rule = f"must be from 1 to {LARGEST_DUCTILITY:g}, the range that the chapter covers"
    require("ductility", mu, (mu >= 1) & (mu <= LARGEST_DUCTILITY), rule)
    return broadcast(period=positive("period", period, "s"), ductility=mu)


def _inverted(relation: Relation, demand: Demand, system: System, post_yield: float = 0) -> Answer:
    """The least ductility at which `relation` allows the reduction that each oscillator has."""
    t = system.yield_period
    reduction = demand.exact("psa", t) / (system.strength * G)
    mu, several, none = first_crossing(
        lambda trial: reduction[:, None] - relation(t[:, None], trial), _TRIALS
    )
    elastic = reduction <= 1
    tested = (t >= PERIODS[0] - 1e-9) & (t <= PERIODS[1] + 1e-9) & (mu <= LARGEST_DUCTILITY + 1e-4)
    spring = system.spring
    same_spring = isinstance(spring, Bilinear) and abs(spring.post_yield - post_yield) < 1e-9
    return Answer(
        np.where(elastic, reduction, mu),
        several_crossings=several,
        no_crossing=none & ~elastic,
        extrapolated=~((tested | elastic) & same_spring),
    )
