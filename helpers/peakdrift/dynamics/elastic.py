"""Linear oscillators: response spectra, and the history of one."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from peakdrift._base import (
    Array,
    Frozen,
    broadcast,
    damping_ratio,
    numbers,
    one_damping,
    one_positive,
    require,
)
from peakdrift._pool import pooled
from peakdrift.dynamics import _linear, _stepping
from peakdrift.motions.record import Record, Records, as_records, one_record


@dataclass(frozen=True, eq=False)
class Spectrum(Frozen):
    """Peak responses of linear oscillators.

    Attributes
    ----------
    periods : (s)
    sd : displacement relative to the ground (m)
    sv : true velocity relative to the ground (m/s)
    sa : true absolute acceleration (m/s²)
    psv : pseudo-velocity ω·sd (m/s)
    psa : pseudo-acceleration ω²·sd (m/s²)
    """

    periods: Array
    sd: Array
    sv: Array
    sa: Array
    psv: Array
    psa: Array


def response_spectrum(record: Records, periods: ArrayLike, damping: ArrayLike = 0.05) -> Spectrum:
    """Elastic spectra: peaks from rest while the record lasts, between samples too.

    `periods` (s) and `damping` (fraction of critical) broadcast, and a list of records adds a
    first axis. At period 0, sa and psa are the peak ground acceleration and the rest are 0.
    """
    records, lead = as_records(record)
    given = numbers("periods", periods)
    require("periods", given, given >= 0, "must be 0 or more (s)")
    for dt in {r.dt for r in records}:
        rule = f"is under 1/1000 of the record's step of {dt:g} s: give 0 for a rigid structure"
        require("periods", given, (given == 0) | (given >= dt / 1000), rule)
    grid, ratios = broadcast(periods=given, damping=damping_ratio(damping))
    (flexible,) = np.nonzero(grid.ravel())
    omega: Array = np.zeros(grid.size)
    omega[flexible] = 2 * np.pi / grid.ravel()[flexible]
    zeta = ratios.ravel()
    peaks = np.zeros((3, len(records), grid.size))
    peaks[2] = [[r.pga] for r in records]

    def run_block(task: tuple[int, int, NDArray[np.intp]]) -> None:
        n, count, at = task[0], task[1], flexible[task[2]]
        peaks[:, n, at] = _linear.peaks(records[n].acc, records[n].dt, count, omega[at], zeta[at])

    plan = {
        dt: _stepping.blocks(_substeps(omega[flexible], dt), _linear.TOGETHER)
        for dt in {r.dt for r in records}
    }
    tasks = [(n, *block) for n, r in enumerate(records) for block in plan[r.dt]]
    pooled(run_block, tasks, "spectra")
    sd, sv, sa = peaks.reshape(3, *lead, *grid.shape)
    omega = omega.reshape(grid.shape)
    return Spectrum(grid, sd, sv, sa, omega * sd, np.where(grid > 0, omega**2 * sd, sa))


def _substeps(omega: Array, dt: float) -> NDArray[np.int64]:
    """The smallest power of two that brings ω times the step to 1 or less."""
    return (2 ** np.maximum(np.ceil(np.log2(omega * dt)), 0)).astype(np.int64)


@dataclass(frozen=True, eq=False)
class ElasticHistory(Frozen):
    """A linear oscillator at every time step.

    Attributes
    ----------
    time : (s)
    displacement, velocity : relative to the ground (m, m/s)
    acceleration : absolute (m/s²)
    """

    time: Array
    displacement: Array
    velocity: Array
    acceleration: Array


def elastic_history(
    record: Record, period: float, damping: float = 0.05, *, time_step: float | None = None
) -> ElasticHistory:
    """The response of a linear oscillator of `period` (s) from rest, exact at every step.

    `time_step` (s) is the longest spacing of the results: by default period/100, at most 0.005 s.
    """
    t = one_positive("period", period, "s")
    omega, zeta = 2 * np.pi / t, one_damping(damping)
    count = int(_stepping.substeps(one_record(record), t, time_step))
    unseen = int(np.ceil(omega * record.dt / count))
    ground = _stepping.resampled(record, count * unseen)
    u, v = _linear.history(ground, record.dt / (count * unseen), omega, zeta)[:, ::unseen]
    time = np.arange(u.size) * (record.dt / count)
    return ElasticHistory(time, u, v, -(omega**2) * u - 2 * zeta * omega * v)
