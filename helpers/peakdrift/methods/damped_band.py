"""Our own estimator, unpublished: the spectrum at the period and damping of a softened spring.

Notebook 06 derives it, fits its coefficients and scores it on held-out earthquakes. The equation
numbers are that notebook's.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from peakdrift._base import Array, damping_ratio
from peakdrift.dynamics._stepping import is_tangent
from peakdrift.dynamics.elastic import response_spectrum
from peakdrift.dynamics.springs import Spring, Takeda, Trilinear
from peakdrift.methods import damped_band_fit as fit
from peakdrift.methods.common import Answer, System, soft_crossing, within
from peakdrift.methods.damped_spectra import DampedSpectra, damping_correction, design_log_sd
from peakdrift.methods.demand import Demand
from peakdrift.motions.record import Record

_SPACING = np.linspace(0, 1, 25) ** 1.6  # of the trials, closest together at the linear limit
_LAST_TRIAL = 300.0
_BAND = np.exp([-1, 0, 1])
_RINGING_WINDOW = np.exp(np.linspace(-0.6, 0.2, 7))  # periods over the secant period


class _Softening(NamedTuple):
    """Eqs. 1 and 2: the state of a spring at each trial ductility."""

    trial: Array
    force: Array  # q, but at least 1
    secant: Array  # s
    yielding: Array  # Y
    loop: Array  # L


def damped_band(
    demand: Demand, system: System, *, damping: ArrayLike = 0.05, damping_model: str = "initial"
) -> Answer:
    """Eqs. 1 to 7: an estimate that is continuous and rises with intensity, and its 90 % interval.

    `damping` and `damping_model` are those of `respond`. A spring that stays linear gets its
    spectral response; any other case outside the ranges of the fit is flagged. Beyond a table's
    ends its first acceleration and last displacement are held, but the initial period and the
    band's centre must lie inside it: else the answer is NaN.
    """
    spring, source = system.spring, demand.source
    viscous = np.broadcast_to(damping_ratio(damping), system.period.shape)
    sign = -1 if is_tangent(damping_model) else 1
    c, state = fit.COEFFICIENTS[fit.kind_of(spring)], _softening(spring)

    longer = _period_ratio(c, state)
    log_demand, ringing = _log_demand(demand, c, state, system.period, viscous, sign)
    if isinstance(source, Record):
        at_rest = response_spectrum(source, system.period, viscous).sd
    else:
        at_rest = demand.exact("sd", system.period) * damping_correction(system.period, viscous)
    if_linear = at_rest / system.yield_displacement
    past_linear = np.log(np.maximum(if_linear / spring.linear_limit, 1))
    excess = log_demand - np.log(state.trial * system.yield_displacement[:, None])
    climb = soft_crossing(excess, state.trial, past_linear, c.blur)  # Eq. 6
    reached = spring.linear_limit * np.exp(climb)
    linear = if_linear <= spring.linear_limit
    mu = np.where(linear, if_linear, reached)
    longest = demand.period_range[1]
    mu[~linear & (system.period * np.interp(mu, state.trial, longer) > longest)] = np.nan

    width = fit.WIDTHS[fit.kind_of(spring)]
    sigma = _dispersion(width, system, viscous, sign, mu)
    sigma *= 1 if isinstance(source, Record) else width.design
    lower, upper = mu * np.exp(-width.below * sigma), mu * np.exp(width.above * sigma)
    collapse = spring.collapse_ductility
    nearest = np.minimum(np.searchsorted(state.trial, mu), state.trial.size - 1)
    ratio = demand.exact("sd", system.yield_period) / system.yield_displacement
    covered = (
        fit.covers(spring)
        & within(system.yield_period, *fit.YIELD_PERIODS)
        & within(viscous, *fit.DAMPINGS)
        & within(ratio, 0, fit.LARGEST_STRENGTH_RATIO)
        & (ringing[np.arange(mu.size), nearest] <= fit.LARGEST_RINGING)
    )
    return Answer(
        mu,
        extrapolated=~linear & ~covered,
        dispersion=np.where(mu < collapse, sigma, np.nan),
        lower=np.where(lower >= collapse, np.inf, lower),
        upper=np.where(upper >= collapse, np.inf, upper),
    )


def secant_ratio(spring: Spring, ductility: ArrayLike) -> Array:
    """Eq. 1: the secant period over the initial period."""
    m = np.clip(ductility, spring.linear_limit, 0.999 * spring.collapse_ductility)
    return np.sqrt(np.maximum(m / spring.skeleton(m) / spring.yield_stiffness, 1))


def loop_damping(spring: Spring, ductility: Array) -> Array:
    """Eq. 2: the damping ratio of a steady loop.

    A slip spring counts as the bilinear one of its skeleton, and a falling skeleton as level.
    """
    m, force = ductility, spring.skeleton
    if isinstance(spring, Takeda):
        before, back = np.minimum(m, 1), spring.linear_limit * (spring.unload_towards == "crack")
        unloading = (force(before) + force(back)) / (before + back)
        unloading = unloading * np.maximum(m, 1) ** -spring.unloading
        return np.maximum(1 - force(m) / m / unloading, 0) / np.pi
    corner = np.minimum(m, spring.second_ductility if isinstance(spring, Trilinear) else 1)
    at_corner, q = force(corner), np.maximum(force(m), 1)
    twice_area = 1 + (1 + at_corner) * (corner - 1) + (at_corner + q) * (m - corner)
    return np.maximum(twice_area / (q * m) - 1, 0) * 2 / np.pi


def _softening(spring: Spring) -> _Softening:
    first, last = spring.linear_limit, min(_LAST_TRIAL, 0.999 * spring.collapse_ductility)
    m = first * (last / first) ** _SPACING
    q = np.maximum(spring.skeleton(m), 1)
    yielding = 1 - np.sqrt(q / np.maximum(m, 1))
    return _Softening(m, q, secant_ratio(spring, m), yielding, loop_damping(spring, m))


def _period_ratio(c: fit.Coefficients, state: _Softening) -> Array:
    """Eq. 4: the period at the centre of the band over the initial period."""
    lag = c.lag * np.sqrt(np.log(state.secant))
    lag += c.yield_lag * state.yielding + c.loop_lag * state.loop
    return state.secant**c.stretch * state.force**c.hardening * np.exp(-lag)


def _log_demand(
    demand: Demand, c: fit.Coefficients, state: _Softening, period: Array, viscous: Array, sign: int
) -> tuple[Array, Array]:
    """Eqs. 3 and 5: ln of the displacement (m) asked for, and the ringing, by case and trial."""
    distinct, back = np.unique([period, viscous], axis=1, return_inverse=True)
    t_0, h_0 = distinct[..., None]
    longer = _period_ratio(c, state)
    h = h_0 * longer ** (sign * c.dashpot)
    h += c.yield_damping * state.yielding + c.loop_damping * state.loop
    band = t_0 * longer * _BAND[:, None, None] ** (c.width * state.yielding)
    if isinstance(demand.source, Record):
        log_sd = DampedSpectra([demand.source]).log_sd
        window = t_0 * state.secant * _RINGING_WINDOW[:, None, None]
        ringing = (log_sd(window, 0) - log_sd(window, 0.05))[0].mean(axis=0)
        mean = log_sd(band, h)[0].mean(axis=0)
    else:
        ringing = np.full(h.shape, fit.TYPICAL_RINGING)
        mean = design_log_sd(demand.source, band, h).mean(axis=0)
    factor = c.yield_offset * state.yielding + (c.loop_offset + c.ringing * ringing) * state.loop
    return (mean + factor)[back.ravel()], ringing[back.ravel()]


def _dispersion(width: fit.Width, system: System, viscous: Array, sign: int, mu: Array) -> Array:
    """Eq. 7: the standard deviation of ln(true ductility / estimate)."""
    spring = system.spring
    softened = np.where(mu <= spring.linear_limit, 0, 1 - 1 / secant_ratio(spring, mu))
    dashpot = viscous * secant_ratio(spring, 3) ** sign
    g = math.exp(-width.hardening * math.sqrt(max(spring.post_yield, 0)))
    stiff = 1 + width.period * g / system.yield_period
    level = width.level * g * stiff * (0.02 + dashpot) ** -width.damping
    return level * softened / (softened + width.onset)
