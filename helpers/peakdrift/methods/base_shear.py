"""Inai, Hiraishi and Kitamura: the required base shear of Eq. 3.2.1, solved for the ductility.

Eq. 3.2.1 is written for a spectrum that is level at A and then falls as A·Tc/T. With
r = (1 + Rr)/2 and the secant period Te, its two branches are together

    C_B·g = Fh·min(r·A, A·Tc/Te) = Fh·r·Sa(r·Te).

The last form names no plateau and no corner, so it is the one used here, for any spectrum.
"""

import numpy as np

from peakdrift._base import Array, G, one_damping
from peakdrift.dynamics.springs import Spring, Takeda
from peakdrift.methods.common import Answer, System, first_crossing
from peakdrift.methods.demand import Demand, damping_factor
from peakdrift.motions.record import Record

_SCATTER = float(np.sqrt(np.log(1 + 0.2**2)))  # the paper's coefficient of variation of 20 %
_LARGEST = 1000.0  # ductility


def base_shear(demand: Demand, system: System, *, damping: float = 0.03) -> Answer:
    """Eq. 3.2.1. `damping` is the ratio at the initial period, of a tangent-stiffness dashpot.

    The paper treats a Takeda spring after yield, and neglects hardening in the secant period.
    The rest is our extension, and is flagged as extrapolated:

    - Below yield the same steps follow the cracked skeleton and its loops, with Rr at most 1.
    - Another spring takes its secant period from its own skeleton, and its damping from Eq. 3.1.4
      with no crack point and the paper's η of 0.4.

    So is a ductility above 10 or a slope after yield above 0.05. The paper's scatter is that of
    motions fitted to a design spectrum, so a record gets no dispersion.
    """
    viscous, spring = one_damping(damping), system.spring
    takeda = isinstance(spring, Takeda)

    def demanded(mu: Array) -> Array:
        """The ductility of the linear oscillator that stands in at ductility `mu`."""
        force = spring.skeleton(mu)
        r = (1 + np.minimum(0.896 * mu**-0.1906, 1)) / 2  # Eqs. 2.2.5 and 3.1.8
        dashpot = viscous * np.sqrt(r * spring.yield_stiffness * force / mu)  # Eqs. 3.1.5, 3.1.7
        f_h = damping_factor(0.8 * _loop_damping(spring, mu, force) + dashpot)  # Eqs. 3.1.1, 3.1.6
        flexibility = mu / (np.minimum(force, 1) if takeda else force)
        period = system.yield_period[:, None] * np.sqrt(flexibility)
        shear = f_h * r * demand.curve("psa", r * period) / G
        return flexibility * shear / system.strength[:, None]

    # Up to the first trial the spring is linear and Rr is 1, so the demand does not change.
    first, last = min(spring.linear_limit, 0.5), min(_LARGEST, 0.999 * spring.collapse_ductility)
    trials = np.geomspace(first, last, int(np.log(last / first) / 0.02))
    mu, several, none = first_crossing(lambda mu: demanded(mu) - mu, trials)
    start = demanded(trials[None, :1])[:, 0]
    linear = start <= first
    mu = np.where(linear, start, np.where(none & np.isnan(start), np.nan, mu))

    as_derived = isinstance(spring, Takeda) and spring.unload_towards == "crack"
    covered = (mu >= 1) & (mu <= 10) & (as_derived and spring.post_yield <= 0.05)
    return Answer(
        mu,
        several_crossings=several | (linear & ~none),
        no_crossing=none & ~linear,
        extrapolated=~covered,
        dispersion=np.where(covered & (not isinstance(demand.source, Record)), _SCATTER, np.nan),
    )


def _loop_damping(spring: Spring, mu: Array, force: Array) -> Array:
    """Eq. 3.1.4, which is (1 − secant slope / unloading slope)/π, at any ductility."""
    exponent, crack_force, crack_ductility = 0.4, 0.0, 0.0
    if isinstance(spring, Takeda):
        exponent = spring.unloading
        if spring.unload_towards == "crack":
            crack_force, crack_ductility = spring.crack, spring.linear_limit
    capped = np.minimum(mu, 1)
    slope = (spring.skeleton(capped) + crack_force) / (capped + crack_ductility)
    return np.maximum(1 - force / mu / (slope * np.maximum(mu, 1) ** -exponent), 0) / np.pi
