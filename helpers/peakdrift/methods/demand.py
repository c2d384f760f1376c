"""What an estimator may know of the shaking: the spectra of a record, or a design spectrum."""

from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike

from peakdrift._base import Array, InputError
from peakdrift.dynamics.elastic import Spectrum, response_spectrum
from peakdrift.motions.design import DesignSpectrum
from peakdrift.motions.record import Record

GRID = 0.01 * 1.01 ** np.arange(927)
"""Periods (s), 1 % apart from 0.01 to 100 s, at which a record's spectra are kept."""

_kept: WeakKeyDictionary[Record, dict[float, Spectrum]] = WeakKeyDictionary()

# Methods that are compared ask for the same few periods, so a record keeps its latest answers.
_recent: WeakKeyDictionary[Record, dict[tuple[bytes, float], Spectrum]] = WeakKeyDictionary()
_MOST_RECENT, _FEW_PERIODS = 32, 64


def damping_factor(damping: ArrayLike) -> Array:
    """Fh of Japan's Building Standard Law: a spectrum at `damping` over the spectrum at 5 %."""
    return 1.5 / (1 + 10 * np.asarray(damping, dtype=float))


class Demand:
    """Spectral ordinates of one record or one design spectrum, in SI units.

    A design spectrum gives pseudo-acceleration at 5 % only. It stands in for the true ordinates,
    and `damping_factor` carries it to other damping. Outside its periods the ordinates are NaN.
    """

    def __init__(self, source: Record | DesignSpectrum) -> None:
        self.source = source

    @property
    def period_range(self) -> tuple[float, float]:
        """The shortest and the longest period (s) that have an ordinate."""
        return getattr(self.source, "period_range", (0.0, np.inf))

    def record(self, method: str) -> Record:
        """The record, for a `method` that cannot work from a spectrum."""
        if not isinstance(self.source, Record):
            raise InputError(
                f"method {method!r} needs a Record, not a spectrum: simulate() makes some from one"
            )
        return self.source

    def exact(self, quantity: str, periods: ArrayLike, damping: float = 0.05) -> Array:
        """One of "sd", "sv", "sa", "psv" or "psa" at a few periods (s), computed at each."""
        if not isinstance(self.source, Record):
            return self.curve(quantity, periods, damping)
        distinct, back = np.unique(np.asarray(periods, dtype=float), return_inverse=True)
        recent, key = _recent.setdefault(self.source, {}), (distinct.tobytes(), damping)
        spectrum = recent.get(key)
        if spectrum is None:
            if len(recent) >= _MOST_RECENT:
                recent.clear()
            spectrum = response_spectrum(self.source, distinct, damping)
            if distinct.size <= _FEW_PERIODS:
                recent[key] = spectrum
        values = getattr(spectrum, quantity)
        return values[back].reshape(np.shape(periods))

    def curve(self, quantity: str, periods: ArrayLike, damping: float = 0.05) -> Array:
        """The same at any number of periods (s), read off GRID, beyond whose ends it is level."""
        t = np.asarray(periods, dtype=float)
        if isinstance(self.source, Record):
            spectra = _kept.setdefault(self.source, {})
            if damping not in spectra:
                spectra[damping] = response_spectrum(self.source, GRID, damping)
            return np.interp(t, GRID, getattr(spectra[damping], quantity))
        low, high = self.period_range
        psa = np.where((low <= t) & (t <= high), self.source.psa(np.clip(t, low, high)), np.nan)
        power = {"sa": 0, "psa": 0, "sv": 1, "psv": 1, "sd": 2}[quantity]
        return psa * damping_factor(damping) * (t / (2 * np.pi)) ** power
