"""Choices that oscillators and buildings share: damping model, integrator and time step."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from peakdrift._base import Array, InputError, choice, one_positive, single
from peakdrift.dynamics._jit import helper
from peakdrift.dynamics._vectors import WIDTH
from peakdrift.motions.record import Record

STEPS_PER_PERIOD = 100
LONGEST_STEP = 0.005  # s
MOST_STEPS = 500_000_000
MOST_STORED = 50_000_000  # steps held in memory at once


def is_tangent(damping_model: str) -> bool:
    """Whether damping follows the tangent stiffness rather than the initial one."""
    return choice("damping_model", damping_model, ("initial", "tangent")) == "tangent"


def theta_and_beta(integrator: str, theta: float) -> tuple[float, float]:
    """The two constants of Newmark's average-acceleration rule or of Wilson's θ method."""
    if choice("integrator", integrator, ("newmark", "wilson")) == "newmark":
        return 1.0, 1 / 4
    if not 1.37 <= single("theta", theta) <= 2:
        raise InputError(
            f"theta is {theta}, but must be at least 1.37 for the method to be stable, "
            "and at most 2 for it to be accurate: 1.4 is usual"
        )
    return float(theta), 1 / 6


def substeps(record: Record, period: ArrayLike, time_step: float | None) -> NDArray[np.int64]:
    """Into how many steps to cut each sample interval, for each period (s).

    A given `time_step` (s) is shortened until it divides the interval. Without one, the count is
    rounded up to 1, 2, 3, 4, 6, 8, 12, ... so that oscillators of similar period share a batch.
    """
    if time_step is None:
        step = np.minimum(np.asarray(period) / STEPS_PER_PERIOD, LONGEST_STEP)
    else:
        step = np.full(np.shape(period), one_positive("time_step", time_step, "s"))
    count = np.maximum(np.ceil(record.dt / step * (1 - 1e-9)), 1)
    if time_step is None:
        grain = 2 ** np.maximum(np.ceil(np.log2(count)) - 2, 0)
        count = np.ceil(count / grain) * grain
    if count.size and count.max() * record.acc.size > MOST_STEPS:
        raise InputError(
            f"a time step of {step.min():.3g} s takes over {MOST_STEPS:,} steps on {record!r}: "
            "check that period, time_step and dt are in seconds"
        )
    return count.astype(np.int64)


def longest_by_step(records: list[Record]) -> dict[float, Record]:
    """For each sample interval (s) among the records, the longest record that has it."""
    return {record.dt: record for record in sorted(records, key=lambda r: r.acc.size)}


def require_storable(record: Record, count: int) -> None:
    """Refuse to cut each sample interval into `count` steps if they would not fit in memory."""
    if count * record.acc.size > MOST_STORED:
        raise InputError(
            f"a time step of {record.dt / count:.3g} s takes over {MOST_STORED:,} steps on "
            f"{record!r}: give a longer time_step or period, or check that they are in seconds"
        )


def resampled(record: Record, count: int) -> Array:
    """Ground acceleration (m/s²) with each sample interval cut into `count` steps."""
    require_storable(record, count)
    between = record.acc[:-1, None] + np.diff(record.acc)[:, None] * (np.arange(count) / count)
    return np.append(between, record.acc[-1])


def trace(acc: Array) -> float:
    """A trace of acceleration (m/s²), which keeps a decayed response out of the subnormal numbers.

    Processors are several times slower on those.
    """
    return 1e-30 * float(max(acc.max(), -acc.min()))


@helper
def interpolate(acc: Array, substeps: int, first: int, offset: float, ground: Array) -> None:
    """Fill `ground` from step `first` of a record, plus `offset`. Past the end it is `offset`."""
    sample, sub, share = first // substeps, first % substeps, 1 / substeps
    for n in range(ground.size):
        if sample < acc.size - 1:
            ground[n] = acc[sample] + (acc[sample + 1] - acc[sample]) * (sub * share) + offset
        else:
            ground[n] = offset + (acc[sample] if sample == acc.size - 1 and sub == 0 else 0.0)
        sub += 1
        if sub == substeps:
            sample, sub = sample + 1, 0


def in_vectors(values: Array, group: int = 1) -> Array:
    """`values`, with the last entry of each row repeated to fill whole groups of vectors."""
    count = values.shape[-1]
    return values[..., np.minimum(np.arange(count + -count % (group * WIDTH)), count - 1)]


def blocks(counts: NDArray[np.int64], size: int) -> list[tuple[int, NDArray[np.intp]]]:
    """Positions that share a sub-step count, in runs of at most `size`, each with its count."""
    groups = [(int(count), np.flatnonzero(counts == count)) for count in np.unique(counts)]
    return [(n, at[i : i + size]) for n, at in groups for i in range(0, at.size, size)]
