"""Baseline correction and filtering, as explicit steps, and the test for a record that drifts."""

import numpy as np
from numpy.polynomial import legendre

from peakdrift._base import Array, InputError, one_positive, single
from peakdrift.motions.record import Record, one_record

_MAX_PAD = 2_000_000


class RecordWarning(UserWarning):
    """A file or a channel that was left out, or a record that needs a look before it is used."""


def drifts(record: Record) -> bool:
    """Whether the ground, integrated from rest, is far from its start and still moving away.

    The mean displacement over the last quarter of the record must exceed half the peak, and
    exceed the mean over the quarter before by a tenth of the peak. A permanent offset that has
    come to rest, as beside a fault, is not drift.
    """
    if record.acc.size < 8:
        return False
    displacement = record.displacement
    peak = np.abs(displacement).max()
    third, last = (part.mean() for part in np.array_split(displacement, 4)[2:])
    return bool(abs(last) > 0.5 * peak and np.sign(last) * (last - third) > 0.1 * peak)


def baseline_corrected(record: Record, order: int = 2) -> Record:
    """The record less a polynomial baseline of degree `order` (0 to 8) in its acceleration.

    Of the baselines that leave the ground at rest at the end, this one leaves the least mean
    square displacement; order 0 removes the mean. A true permanent offset is removed too.
    """
    record = one_record(record)
    order = _order(order, least=0)
    if record.acc.size < order + 3:
        raise InputError(
            f"order is {order}, but the record has only {record.acc.size} samples: "
            "a baseline needs 3 more samples than its order"
        )
    terms = legendre.legvander(np.linspace(-1, 1, record.acc.size), order).T[1:]
    shapes = [_at_rest(term) for term in terms]
    acc = _at_rest(record.acc)
    if shapes:
        moved = np.column_stack([Record(shape, record.dt).displacement for shape in shapes])
        weights = np.linalg.lstsq(moved, Record(acc, record.dt).displacement)[0]
        acc = acc - weights @ np.array(shapes)
    return _derived(record, acc, f"baseline of order {order}")


def filtered(
    record: Record,
    highpass: float | None = None,
    lowpass: float | None = None,
    *,
    order: int = 4,
    keep_pads: bool = True,
) -> Record:
    """The record through a Butterworth filter of `order` (1 to 8), run forward and backward.

    `highpass` and `lowpass` are the corners (Hz); give one or both. The phase is unchanged and
    the gain at a corner is 1/2. A high-pass filter removes the mean first.

    The filter rings before and after the motion, so 0.75 · order / (lowest corner) seconds of
    zeros are added at each end. They are part of the result: `keep_pads=False` cuts them off to
    keep the record's own time axis, but the displacement may then drift again.
    """
    from scipy import signal

    record = one_record(record)
    order = _order(order, least=1)
    corners = {
        kind: _corner(kind, value, record.dt)
        for kind, value in (("highpass", highpass), ("lowpass", lowpass))
        if value is not None
    }
    if not corners:
        raise InputError("give highpass, lowpass or both (Hz), as in filtered(record, 0.1, 25)")
    if corners.get("highpass", 0) >= corners.get("lowpass", np.inf):
        raise InputError(f"highpass is {highpass} Hz, but must be below lowpass, {lowpass} Hz")
    kind, lowest = next(iter(corners.items()))
    if 0.75 * order > _MAX_PAD * lowest * record.dt:
        least = 0.75 * order / (_MAX_PAD * record.dt)
        raise InputError(f"{kind} is {lowest:g} Hz, but must be above {least:.2g} Hz")
    pad = int(np.ceil(0.75 * order / (lowest * record.dt)))
    sections = np.vstack(
        [
            signal.butter(order, f, kind, fs=1 / record.dt, output="sos")
            for kind, f in corners.items()
        ]
    )
    acc = np.pad(_at_rest(record.acc) if "highpass" in corners else record.acc, pad)
    acc = signal.sosfiltfilt(sections, acc, padtype=None)
    step = ", ".join(f"{kind} {f:g} Hz" for kind, f in corners.items()) + f", order {order}"
    if keep_pads:
        return _derived(record, acc, f"{step}, {pad * record.dt:g} s added at each end")
    return _derived(record, acc[pad:-pad], step)


def _at_rest(acc: Array) -> Array:
    """`acc` less the constant that makes its final velocity zero."""
    return acc - np.trapezoid(acc) / (acc.size - 1)


def _order(value: int, least: int) -> int:
    if single("order", value) not in range(least, 9):
        raise InputError(f"order is {value!r}, but must be a whole number from {least} to 8")
    return int(value)


def _corner(name: str, value: float, dt: float) -> float:
    corner = one_positive(name, value, "Hz")
    if corner >= 0.5 / dt:
        raise InputError(
            f"{name} is {corner:g} Hz, but must be below {0.5 / dt:g} Hz, half the sampling rate"
        )
    return corner


def _derived(record: Record, acc: Array, step: str) -> Record:
    steps = (*record.meta.get("processing", ()), step)
    return Record(acc, record.dt, record.name, {**record.meta, "processing": steps})
