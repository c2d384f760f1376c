"""The displacement spectrum at any period and any damping, for methods that vary both."""

from collections.abc import Sequence
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike

from peakdrift._base import Array
from peakdrift.dynamics.elastic import response_spectrum
from peakdrift.methods.common import TINY
from peakdrift.motions.design import DesignSpectrum
from peakdrift.motions.record import Record

PERIODS = 0.025 * 1.03 ** np.arange(241)
"""Periods (s), 3 % apart from 0.025 to 30 s, at which a record's spectra are kept."""

_SHIFT = 0.02  # ln Sd is nearly straight against ln(damping + _SHIFT)
DAMPINGS = _SHIFT * (46 ** np.linspace(0, 1, 10) - 1)
"""Damping ratios, from 0 to 0.9, at which they are kept."""

CORRECTION = 0.608, 0.104, 11.02
"""Notebook 06's fit of `damping_correction`: its exponent, and the periods (s) where that fades."""

_kept: WeakKeyDictionary[Record, Array] = WeakKeyDictionary()


class DampedSpectra:
    """The spectra of some records, computed once and then interpolated."""

    def __init__(self, records: Sequence[Record]) -> None:
        from scipy.interpolate import NdBSpline

        for record in records:
            if record not in _kept:
                sd = response_spectrum(record, PERIODS[:, None], DAMPINGS).sd
                _kept[record] = np.log(sd + TINY)
        axes = np.log(PERIODS), np.log(DAMPINGS + _SHIFT)
        knots = tuple(np.pad(axis, 1, mode="edge") for axis in axes)
        self._table = NdBSpline(knots, np.stack([_kept[r] for r in records], axis=-1), k=1)

    def log_sd(self, periods: ArrayLike, damping: ArrayLike) -> Array:
        """ln Sd (m) at `periods` (s) and `damping`, which broadcast, with a first axis of records.

        Below the table the acceleration is held, and above it the displacement.
        """
        held, stiffer = _hold(periods, PERIODS[0], PERIODS[-1])
        shifted = np.clip(damping, 0, DAMPINGS[-1]) + _SHIFT
        points = np.stack(np.broadcast_arrays(np.log(held), np.log(shifted)), axis=-1)
        return np.add(np.moveaxis(self._table(points), -1, 0), stiffer, order="C")


def design_log_sd(design: DesignSpectrum, periods: ArrayLike, damping: ArrayLike) -> Array:
    """ln Sd (m) of a design spectrum, held beyond a table's ends as a record's is."""
    held, stiffer = _hold(periods, *design.period_range)
    return np.log(design.sd(held) * damping_correction(periods, damping) + TINY) + stiffer


def damping_correction(
    periods: ArrayLike, damping: ArrayLike, shape: Sequence[float] = CORRECTION
) -> Array:
    """Sd at `damping` over Sd at 5 %, on average over the built-in records.

    Damping matters less to a very stiff or a very flexible oscillator, which follows the ground.
    """
    t, (largest, stiff, flexible) = np.asarray(periods, dtype=float), shape
    exponent = largest / (1 + (stiff / t) ** 2) / (1 + t / flexible)
    return (0.1 / (0.05 + np.asarray(damping))) ** exponent


def _hold(periods: ArrayLike, shortest: float, longest: float) -> tuple[Array, Array]:
    """The periods brought into a range, and what ln Sd loses below it at a level acceleration."""
    t = np.asarray(periods, dtype=float)
    return np.clip(t, shortest, longest), 2 * np.log(t / np.maximum(t, shortest))
