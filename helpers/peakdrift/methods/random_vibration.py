"""Shirai and Inoue: the RMS response of an equivalent linear system, times a peak factor."""

from collections.abc import Callable

import numpy as np

from peakdrift._base import Array, G, choice, one_damping, require
from peakdrift.dynamics.springs import Takeda
from peakdrift.methods.common import Answer, System, first_crossing
from peakdrift.methods.demand import Demand
from peakdrift.motions.psd import power_spectrum
from peakdrift.motions.record import Record

TRIALS = np.append(0, 1.03 ** np.arange(-100, 235))
"""Ductilities that are tried: rest, then 3 % apart from 0.05 through exactly 1 to 1000."""

PEAK_FACTORS = {"poisson": 1.0, "printed": np.e}
"""What multiplies 2 td/Teq in Eq. 8 at p0 = 1 − 1/e: −1/ln(1 − p0), or 1/(1 − p0) as printed."""

_STEP = 0.004  # width of a band in ln(frequency)
_EDGES = 2e-3 * np.exp(_STEP * np.arange(3073))  # 0.002 to 430 Hz
_DAMPINGS = 12


def random_vibration(
    demand: Demand,
    system: System,
    *,
    damping: float = 0.02,
    hysteretic_damping: float = 0.2,
    peak_factor: str = "poisson",
) -> Answer:
    """Eqs. 3 to 10, from the power spectrum of a record's 5 to 95 % window and its length.

    `damping` and `hysteretic_damping` are β0 and γ of Eq. 6. `peak_factor` reads Eq. 8 in its
    "poisson" form or as "printed". With this power spectrum only the first gives the means of the
    paper's Table 3. The printed form gives them with another, so it need not be a misprint.

    As in the paper, the skeleton is taken as flat after yield, whatever the spring; an estimate
    past a falling skeleton's collapse is infinite. Below yield the stiffness is the secant to the
    spring's skeleton and the damping is β0. The peak factor is kept from falling below a
    sinusoid's √2. The paper checked concrete springs with initial periods of 0.2 to 1.5 s, from
    yield to a ductility of 6, with strong motion lasting 10 s or more: the rest is flagged.
    Cutting out the window adds power at periods from about 10 s up, so a structure that softens
    that far can be overestimated many times over.
    """
    record = demand.record("random_vibration")
    initial = one_damping(damping)
    rule = "must be at least 0.005: the response of a system with less has no time to become steady"
    require("damping", np.array(initial), initial >= 0.005, rule)
    gamma = one_damping(hysteretic_damping, "hysteretic_damping")
    odds = PEAK_FACTORS[choice("peak_factor", peak_factor, PEAK_FACTORS)]
    if record.pga == 0:
        return Answer(np.zeros(system.period.size), extrapolated=True)

    spring, duration = system.spring, record.significant_duration()
    rms_acceleration = _rms_table(record, initial, initial + gamma)
    yield_period, capacity = system.yield_period[:, None], G * system.strength[:, None]

    def estimated(assumed: Array) -> Array:
        mu = np.maximum(assumed, spring.linear_limit)
        cracked = np.minimum(mu, 1)
        softening = np.maximum((1 + mu) / 2, 1)  # η²μ
        flexibility = softening * cracked / spring.skeleton(cracked)  # ky over keq
        period = yield_period * np.sqrt(flexibility)
        beta = initial + gamma * (1 - 1 / np.sqrt(softening))
        peak = np.sqrt(2 * np.maximum(np.log(odds * 2 * duration / period), 1))
        return peak * rms_acceleration(period, beta) / capacity * flexibility

    mu, several, never = first_crossing(lambda mu: estimated(mu) - mu, TRIALS)
    at_rest = estimated(np.zeros((1, 1)))[:, 0]
    linear = at_rest <= spring.linear_limit
    collapsed = ~linear & (mu >= spring.collapse_ductility)
    mu = np.select([linear, collapsed], [at_rest, np.inf], mu)
    checked = (np.abs(system.period - 0.85) <= 0.65 + 1e-9) & (mu >= 1) & (mu <= 6)
    checked &= isinstance(spring, Takeda) and duration >= 10
    return Answer(mu, several & ~collapsed, (never & ~linear) | collapsed, ~checked)


def _rms_table(record: Record, least: float, most: float) -> Callable[[Array, Array], Array]:
    """ω²σ (m/s²) of Eq. 7 as a function of period (s) and of damping from `least` to `most`.

    ω²|H| depends on frequency only through its ratio to the oscillator's. On a logarithmic
    frequency axis Eq. 7 is therefore a convolution, and one FFT gives it at every period.
    """
    from scipy.ndimage import map_coordinates

    power = _band_power(record)
    count = power.size
    spacing = max(np.log(most / least), 1e-6) / (_DAMPINGS - 1)
    beta = least * np.exp(spacing * np.arange(_DAMPINGS))[:, None]
    ratio = np.exp(-_STEP * np.arange(-count, count))
    gain = 1 / (4 * beta**2 + (ratio**2 - 1) ** 2)
    variance = np.fft.irfft(np.fft.rfft(gain) * np.fft.rfft(power, 2 * count))[:, count:]
    table = np.log(np.maximum(variance, 1e-14 * power.sum())) / 2

    def look_up(period: Array, damping: Array) -> Array:
        row, column = np.log(damping / least) / spacing, -np.log(period * _EDGES[0]) / _STEP - 0.5
        at = np.broadcast_arrays(row, column)
        return np.exp(map_coordinates(table, at, order=1, mode="nearest"))

    return look_up


def _band_power(record: Record) -> Array:
    """Mean square acceleration (m²/s⁴) of the strong motion in each band between _EDGES."""
    spectrum = power_spectrum(record)
    frequency, density = spectrum.frequency, spectrum.density
    below = np.append(0, np.cumsum(np.diff(frequency) * (density[1:] + density[:-1]) / 2))
    return np.diff(np.interp(_EDGES, frequency, below))
