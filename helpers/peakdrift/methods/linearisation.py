"""Two published ways to replace a yielding oscillator by a softer, more damped linear one.

Both start from a bilinear spring, for which we take the secant to the first yield point. A spring
that stays linear gets its spectral response. On a record they read its own damped spectrum.
docs/estimators.md says where the coefficients were confirmed.
"""

import numpy as np

from peakdrift._base import Array, Flags, one_damping
from peakdrift.dynamics.elastic import response_spectrum
from peakdrift.dynamics.springs import Bilinear, Takeda
from peakdrift.methods.common import Answer, System, first_crossing, within
from peakdrift.methods.damped_spectra import DAMPINGS, DampedSpectra
from peakdrift.methods.demand import Demand
from peakdrift.motions.record import Record

_TRIALS: Array = 1.015 ** np.arange(465, dtype=np.float64)  # ductilities from 1 to 1000

# Lin and Miranda's m1, m2, n1 and n2, by slope after yield over initial slope.
_LIN_MIRANDA = {
    0.0: (0.026, 0.87, 0.016, 0.84),
    0.05: (0.027, 0.65, 0.027, 0.55),
    0.1: (0.027, 0.51, 0.031, 0.39),
    0.2: (0.024, 0.36, 0.030, 0.24),
}


def fema440_system(ductility: Array) -> tuple[Array, Array]:
    """FEMA 440's effective period over the yield period, and the damping ratio that it adds."""
    n = np.maximum(ductility - 1, 0)
    far = np.maximum(n, 5.5)  # the last branch is used only beyond this
    longest = 1 + 0.89 * (np.sqrt(far / (1 + 0.05 * (far - 1))) - 1)
    last = 19 * (0.64 * far - 1) / (0.64 * far) ** 2 * longest**2
    low, middle, square, cube = ductility < 4, ductility <= 6.5, n**2, n**3
    longer = np.where(middle, 1.28 + 0.13 * n, longest)
    added = np.where(middle, 14 + 0.32 * n, last)
    return (
        np.where(low, 1 + 0.20 * square - 0.038 * cube, longer),
        np.where(low, 4.9 * square - 1.1 * cube, added) / 100,
    )


def fema440(demand: Demand, system: System, *, damping: float = 0.05) -> Answer:
    """FEMA 440's equivalent linearisation, with its coefficients for any capacity curve.

    The answer is the first ductility that the linear oscillator made for it reproduces. Flagged:
    slip, tri-linear and falling springs, yield periods outside 0.2 to 2 s, and ductility above 10.
    """
    viscous = one_damping(damping)
    spring, at_yield = system.spring, system.yield_displacement[:, None]
    spectra = DampedSpectra([demand.source]) if isinstance(demand.source, Record) else None
    distinct, back = np.unique(system.yield_period, return_inverse=True)

    def stand_in(periods: Array, trial: Array) -> Array:
        longer, added = fema440_system(trial)
        if spectra is None:
            return _sd(demand, periods[:, None] * longer, viscous + added)
        return np.exp(spectra.log_sd(periods[:, None] * longer, viscous + added)[0])

    def excess(trial: Array) -> Array:
        shared = len(trial) == 1  # then oscillators of one period have one demand
        sd = stand_in(distinct, trial)[back] if shared else stand_in(system.yield_period, trial)
        return sd / at_yield - trial

    mu, several, never = first_crossing(excess, _TRIALS)
    ratio = _sd(demand, system.yield_period, viscous) / system.yield_displacement
    yields = ratio > 1
    # Just past R = 1 the interpolated spectrum may lie a hair below the exact one.
    never &= yields & (mu != 1)
    mu = np.where(yields, mu, ratio)
    covered = within(system.yield_period, 0.2, 2) & within(mu, 0, 10)
    covered &= isinstance(spring, Bilinear | Takeda) and spring.post_yield >= 0
    mu, linear = _unless_linear(demand, system, viscous, mu)
    return Answer(mu, several & yields & ~linear, never & ~linear, ~linear & ~covered)


def lin_miranda(demand: Demand, system: System, *, damping: float = 0.05) -> Answer:
    """Lin and Miranda (2008): period and damping follow from the strength ratio, with no iteration.

    It takes the coefficients of the nearest tabulated hardening. Flagged: any spring but a bilinear
    one with a hardening of 0 to 0.2, any damping but 5 %, yield periods outside 0.1 to 3 s, and
    strength ratios above 8.
    """
    viscous = one_damping(damping)
    spring, period = system.spring, system.yield_period
    m1, m2, n1, n2 = _LIN_MIRANDA[min(_LIN_MIRANDA, key=lambda a: abs(a - spring.post_yield))]
    ratio = np.fmax(_sd(demand, period, viscous) / system.yield_displacement, 1)
    longer = 1 + m1 / period**m2 * (ratio**1.8 - 1)
    total = np.minimum(viscous + n1 / period**n2 * (ratio - 1), DAMPINGS[-1])
    mu = _sd(demand, period * longer, np.maximum(total, viscous)) / system.yield_displacement
    covered = within(period, 0.1, 3) & within(ratio, 1, 8) & within(viscous, 0.05, 0.05)
    covered &= isinstance(spring, Bilinear) and 0 <= spring.post_yield <= 0.2
    mu, linear = _unless_linear(demand, system, viscous, mu)
    return Answer(mu, extrapolated=~linear & ~covered)


def _sd(demand: Demand, periods: Array, damping: Array | float) -> Array:
    """Sd (m). FEMA 440's factor B, scaled to be 1 at 5 %, damps a design spectrum."""
    if isinstance(demand.source, Record):
        if isinstance(damping, float):
            return demand.exact("sd", periods, damping)
        return response_spectrum(demand.source, periods, damping).sd
    percent = 100 * np.maximum(damping, 0.001)
    return demand.curve("sd", periods) * (5.6 - np.log(percent)) / (5.6 - np.log(5))


def _unless_linear(
    demand: Demand, system: System, damping: float, ductility: Array
) -> tuple[Array, Flags]:
    """`ductility`, with the spectral response where the spring stays linear; and where that is."""
    at_rest = _sd(demand, system.period, damping) / system.yield_displacement
    linear = at_rest <= system.spring.linear_limit
    return np.where(linear, at_rest, ductility), linear
