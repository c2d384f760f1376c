"""The capacity spectrum method of Japan's Building Standard Law, as Shirai and Inoue state it."""

import numpy as np

from peakdrift._base import Array, G, one_damping
from peakdrift.dynamics.springs import Takeda
from peakdrift.methods.common import Answer, System, first_crossing
from peakdrift.methods.demand import Demand, damping_factor

TRIALS = np.append(0, 1.015 ** np.arange(-200, 465))
"""Ductilities that are tried: rest, then 1.5 % apart from 0.05 through exactly 1 to 1000."""


def capacity_spectrum(
    demand: Demand, system: System, *, hysteretic_damping: float = 0.25
) -> Answer:
    """Eqs. 14 to 17: the first point from rest at which the skeleton meets the reduced spectrum.

    The spectrum is the absolute acceleration at 5 %. `hysteretic_damping` is the factor of
    1 − 1/√μ: 0.25 in Eq. 15a, 0.2 in Eq. 15b.

    The period is that of the secant to the spring's own skeleton, which is Eq. 14 when
    `post_yield` is 0. Below yield, where the equations do not apply, damping stays at 5 %, so a
    spring that stays linear gets its spectral response. The damping rule was made for concrete:
    other springs are flagged as extrapolated once they yield.
    """
    factor = one_damping(hysteretic_damping, "hysteretic_damping")
    spring = system.spring
    yield_period, capacity = system.yield_period[:, None], G * system.strength[:, None]
    distinct, back = np.unique(system.yield_period, return_inverse=True)

    def demanded(assumed: Array) -> Array:
        mu = np.maximum(assumed, spring.linear_limit)
        flexibility = mu / spring.skeleton(mu)  # yield stiffness over secant stiffness
        damping = 0.05 + factor * (1 - 1 / np.sqrt(np.maximum(mu, 1)))
        if len(assumed) == 1:  # then oscillators of one period have one demand
            sa = demand.curve("sa", distinct[:, None] * np.sqrt(flexibility))[back]
        else:
            sa = demand.curve("sa", yield_period * np.sqrt(flexibility))
        return damping_factor(damping) * sa / capacity * flexibility

    trials = TRIALS[spring.collapse_ductility * (1 - 1e-9) > TRIALS]
    mu, several, never = first_crossing(lambda mu: demanded(mu) - mu, trials)
    at_rest = demanded(np.zeros((1, 1)))[:, 0]
    linear = at_rest <= spring.linear_limit
    mu = np.where(linear, at_rest, mu)
    extrapolated = (mu > 1) & (not isinstance(spring, Takeda))
    return Answer(mu, several, never & ~linear, extrapolated)
