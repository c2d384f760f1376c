"""Our own estimator, unpublished: the 5 % spectrum over a band that moves with the ductility.

Notebook 06 fits COEFFICIENTS and scores it on held-out earthquakes. The equation numbers are those
of docs/estimators.md.
"""

import math
from typing import NamedTuple

import numpy as np

from peakdrift._base import Array
from peakdrift.dynamics.springs import Bilinear, Slip, Spring, Takeda, Trilinear, kind_of
from peakdrift.methods.common import ROUNDING, TINY, Z_90, Answer, System, soft_crossing, within
from peakdrift.methods.demand import Demand


class Coefficients(NamedTuple):
    """Six numbers for the estimate above yield, one below it, and three for its dispersion."""

    stretch: float
    lag: float
    relief: float
    offset: float
    tilt: float
    blur: float
    sag: float
    scatter: float
    scatter_tilt: float
    crack_scatter: float


COEFFICIENTS = {
    "takeda": Coefficients(1.269, 0.537, 0.437, 0.075, 0.012, 0.167, 0.652, 0.196, 0.188, 1.781),
    "bilinear": Coefficients(1.174, 0.561, 0.449, 0.162, 0.05, 0.391, 0.0, 0.289, 0.128, 0.0),
    "slip": Coefficients(1.145, 0.615, 0.129, 0.159, -0.116, 0.246, 0.0, 0.258, 0.354, 0.0),
    "trilinear": Coefficients(1.044, 0.379, 0.37, -0.17, 0.071, 0.34, 0.0, 0.246, 0.143, 0.0),
}
"""The default fit of notebook 06, by kind of spring."""

_FITTED = {"takeda": Takeda(), "bilinear": Bilinear(), "slip": Slip(0.1), "trilinear": Trilinear()}
_WIDTH = 0.25
_NODES = np.linspace(-2.5, 2.5, 21)  # across the band, in standard deviations
_WEIGHTS = np.exp(-(_NODES**2) / 2) / np.exp(-(_NODES**2) / 2).sum()
_TRIALS = 1000 ** (np.linspace(0, 1, 41) ** 1.5)


def adaptive_band(demand: Demand, system: System) -> Answer:
    """Eqs. A1 to A6: a continuous estimate that rises with intensity, and its 90 % interval.

    A spring that stays linear gets its spectral response. The ductility is 1 where Sd at the
    secant yield period equals the yield displacement, unless the spring has barely cracked there.
    A spring that cracks moves less than that, so near yield its estimate is high and its interval
    wide. At yield periods of 0.1 s and less the estimate is low.

    It was fitted to one spring of each kind (_FITTED), with 5 % damping on the tangent stiffness,
    at yield periods of 0.3 to 1.5 s and up to a ductility of 6 or a strength ratio of 5. The rest
    is flagged unless the spring stays linear; other springs enter through their own skeleton. An
    estimate past a falling skeleton's collapse is infinite. Beyond a table's ends its first
    acceleration and last displacement are held, but the band's centre must lie inside: else NaN.
    """
    spring, period = system.spring, system.yield_period
    kind = kind_of(spring)
    c = COEFFICIENTS[kind]
    log_dy, log_limit = np.log(system.yield_displacement), math.log(spring.linear_limit)
    at_rest, at_yield = (demand.exact("sd", t) for t in (system.period, period))
    past_linear = np.log(at_rest + TINY) - log_dy - log_limit
    # The cap makes a spring crack before it yields, however steep the spectrum.
    log_ratio = np.minimum(np.log(at_yield + TINY) - log_dy, past_linear + 0.1 * log_limit)

    cracked, short = np.maximum(past_linear, 0), np.maximum(-log_ratio, 0)
    progress = cracked / (cracked + short + TINY)
    below = np.minimum(past_linear, 0) + log_limit * (1 - progress) * (1 + c.sag * progress)
    excess = _log_demand(demand, spring, c, period) - log_dy[:, None] - np.log(_TRIALS)
    mu = np.exp(below + soft_crossing(excess, _TRIALS, np.maximum(log_ratio, 0), c.blur))  # Eq. A4
    linear = past_linear <= 0
    mu = np.where(linear, at_rest / system.yield_displacement, mu)

    reached = np.maximum(mu, 1)
    longest = demand.period_range[1]
    mu[(mu > 1) & (period * _centre(spring, c, reached) > longest)] = np.nan
    softening = np.sqrt(np.maximum(1 - spring.skeleton(reached) / reached, 0))
    crack = float(spring.skeleton(spring.linear_limit)) - spring.linear_limit
    sigma = c.scatter * softening * period**-c.scatter_tilt
    sigma += c.crack_scatter * crack * progress / reached**3
    fell = mu >= spring.collapse_ductility
    sigma = np.select([linear, np.isfinite(mu) & ~fell], [0, sigma], np.nan)
    mu[fell] = np.inf

    moderate = (mu <= 6) | (log_ratio <= math.log(5) + ROUNDING)
    fitted_for = within(period, 0.3, 1.5) & moderate
    return Answer(
        mu,
        no_crossing=fell,
        extrapolated=~linear & ~(fitted_for & (spring == _FITTED[kind])),
        dispersion=sigma,
        lower=mu * np.exp(-Z_90 * sigma),
        upper=mu * np.exp(Z_90 * sigma),
    )


def _loop_shape(spring: Spring, mu: Array) -> tuple[Array, Array]:
    """Eq. A1: secant period over yield period, and the fullness y of the loop, at `mu` ≥ 1."""
    force = np.maximum(spring.skeleton(mu), 0.05)  # a collapsed skeleton has no secant
    return np.sqrt(mu / force), np.sqrt(np.maximum(1 / np.maximum(force, 1) - 1 / mu, 0))


def _centre(spring: Spring, c: Coefficients, mu: Array) -> Array:
    """Eq. A2: the period at the centre of the band over the yield period."""
    secant, y = _loop_shape(spring, mu)
    return secant**c.stretch * np.exp(-c.lag * (y**2 if isinstance(spring, Slip) else y))


def _log_demand(demand: Demand, spring: Spring, c: Coefficients, period: Array) -> Array:
    """Eq. A3: ln of the displacement (m) that the band asks for, by yield period and trial."""
    distinct, back = np.unique(period, return_inverse=True)
    secant, y = _loop_shape(spring, _TRIALS)
    band = _centre(spring, c, _TRIALS)[:, None] * np.exp(_WIDTH * y[:, None] * _NODES)
    periods = distinct[:, None, None] * band
    low, high = demand.period_range
    sd = demand.curve("sd", np.clip(periods, low, high)) * (periods / np.maximum(periods, low)) ** 2
    factor = y * (c.offset + c.tilt * np.log(distinct[:, None])) - c.relief * np.log(secant)
    return (np.log(sd + TINY) @ _WEIGHTS + factor)[back]
