"""The power spectral density of a ground motion."""

from dataclasses import dataclass

import numpy as np

from peakdrift._base import Array, Frozen, InputError, choice, one_positive
from peakdrift.motions.record import Record, one_record

_PADDED_LENGTH = 300.0  # s, so that the frequency step resolves a resonance at a period of 10 s


@dataclass(frozen=True, eq=False)
class PowerSpectrum(Frozen):
    """A one-sided density per hertz. Its integral is the mean square acceleration.

    Attributes
    ----------
    frequency : evenly spaced from 0 to half the sampling rate (Hz)
    density : ((m/s²)²/Hz)
    duration : the time over which the energy was averaged (s)
    """

    frequency: Array
    density: Array
    duration: float


def power_spectrum(
    record: Record, window: str = "significant", *, bandwidth: float | None = None
) -> PowerSpectrum:
    """2|F|²/duration, where F is the Fourier transform of the acceleration inside `window`.

    `window` is "significant", from 5 to 95 % of the integral of acceleration squared, or "whole".
    `bandwidth` (Hz) smooths the density with a Parzen window, which keeps its integral.
    """
    acc, dt, duration = one_record(record).acc, record.dt, record.duration
    if choice("window", window, ("significant", "whole")) == "significant":
        start, end = record.significant_window()
        # A sample stands for the step around it, and counts by the share of that in the window.
        share = np.minimum(record.time + dt / 2, end) - np.maximum(record.time - dt / 2, start)
        acc, duration = acc[share > 0] * np.sqrt(share[share > 0] / dt), end - start
    # Twice the length keeps the autocorrelation from wrapping round.
    size = 2 ** int(np.ceil(np.log2(max(2 * acc.size, min(_PADDED_LENGTH / dt, 2**20)))))
    density = 2 * np.abs(np.fft.rfft(acc, size) * dt) ** 2 / duration
    if bandwidth is not None:
        width = one_positive("bandwidth", bandwidth, "Hz")
        if width > 0.5 / dt:
            raise InputError(f"bandwidth is {width:g}, but the spectrum ends at {0.5 / dt:g} Hz")
        density = _smoothed(density, dt, width)
    return PowerSpectrum(np.linspace(0, 0.5 / dt, density.size), density, duration)


def _smoothed(density: Array, dt: float, bandwidth: float) -> Array:
    """Taper the autocorrelation by Parzen's lag window, which ends at 280/(151·bandwidth)."""
    correlation = np.fft.irfft(density)
    steps = np.arange(correlation.size)
    lag = np.minimum(np.minimum(steps, steps.size - steps) * dt * 151 * bandwidth / 280, 1)
    taper = np.where(lag < 0.5, 1 - 6 * lag**2 * (1 - lag), 2 * (1 - lag) ** 3)
    return np.maximum(np.fft.rfft(correlation * taper).real, 0)
