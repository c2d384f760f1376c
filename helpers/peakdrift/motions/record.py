"""A ground motion: evenly spaced accelerations, joined by straight lines."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from peakdrift._base import Array, InputError, numbers, one_positive, read_only, single


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Record:
    """One component of ground acceleration. Immutable: every change returns a new record.

    Attributes
    ----------
    acc : ground acceleration (m/s²), starting at time 0
    dt : time between samples (s)
    name : a label for tables and figures
    meta : what is known of its source, such as "earthquake", "magnitude" and "station"
    """

    acc: Array
    dt: float
    name: str
    meta: Mapping[str, Any]

    def __init__(
        self, acc: ArrayLike, dt: float, name: str = "", meta: Mapping[str, Any] | None = None
    ) -> None:
        samples = numbers("acc", acc)
        if samples.ndim != 1 or samples.size < 2:
            raise InputError(
                f"acc has shape {samples.shape}, but must be one row of at least 2 samples (m/s²)"
            )
        object.__setattr__(self, "acc", read_only(samples))
        object.__setattr__(self, "dt", one_positive("dt", dt, "s"))
        object.__setattr__(self, "name", str(name))
        object.__setattr__(self, "meta", MappingProxyType(dict(meta or {})))

    def __repr__(self) -> str:
        return (
            f"Record({self.name!r}, {self.acc.size} samples at {self.dt:g} s, "
            f"PGA {self.pga:.3g} m/s²)"
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return Record, (self.acc, self.dt, self.name, dict(self.meta))

    @property
    def time(self) -> Array:
        """Time of each sample (s)."""
        return np.arange(self.acc.size, dtype=np.float64) * self.dt

    @property
    def duration(self) -> float:
        """Time from the first sample to the last (s)."""
        return (self.acc.size - 1) * self.dt

    @property
    def velocity(self) -> Array:
        """Ground velocity (m/s), integrated from rest with no baseline correction."""
        return _running_sum(self.dt * (self.acc[:-1] + self.acc[1:]) / 2)

    @property
    def displacement(self) -> Array:
        """Ground displacement (m), integrated from rest with no baseline correction."""
        gain = self.dt * (2 * self.acc[:-1] + self.acc[1:]) / 6
        return _running_sum(self.dt * (self.velocity[:-1] + gain))

    @cached_property
    def pga(self) -> float:
        """Peak ground acceleration (m/s²)."""
        return float(np.abs(self.acc).max())

    @cached_property
    def pgv(self) -> float:
        """Peak ground velocity (m/s), over the samples."""
        return float(np.abs(self.velocity).max())

    @cached_property
    def pgd(self) -> float:
        """Peak ground displacement (m), over the samples."""
        return float(np.abs(self.displacement).max())

    def scaled(
        self, factor: float | None = None, *, pga: float | None = None, pgv: float | None = None
    ) -> "Record":
        """The record times `factor`, or scaled to a `pga` (m/s²) or a `pgv` (m/s). Give one."""
        if sum(value is not None for value in (factor, pga, pgv)) != 1:
            raise InputError("scaled() takes exactly one of factor, pga and pgv")
        for name, target, unit in (("pga", pga, "m/s²"), ("pgv", pgv, "m/s")):
            if target is not None:
                if getattr(self, name) == 0:
                    raise InputError(f"record {self.name!r} has a {name} of 0 and cannot be scaled")
                factor = one_positive(name, target, unit) / getattr(self, name)
        assert factor is not None
        return Record(self.acc * single("factor", factor), self.dt, self.name, self.meta)

    def padded(self, seconds: float) -> "Record":
        """The record followed by `seconds` (s) of still ground, to let a structure swing on."""
        if single("seconds", seconds) < 0:
            raise InputError(f"seconds is {seconds}, but must be 0 or more (s)")
        count = int(np.ceil(seconds / self.dt))
        return Record(np.pad(self.acc, (0, count)), self.dt, self.name, self.meta)

    def significant_window(self, start: float = 0.05, end: float = 0.95) -> tuple[float, float]:
        """Times (s) at which the integral of acceleration squared reaches these two fractions."""
        if not 0 <= single("start", start) < single("end", end) <= 1:
            raise InputError(f"start is {start} and end {end}, but 0 ≤ start < end ≤ 1 must hold")
        energy = _running_sum(self.acc[:-1] ** 2 + self.acc[1:] ** 2)
        if energy[-1] == 0:
            raise InputError(f"record {self.name!r} is all zeros, so it has no duration")
        rising = slice(np.flatnonzero(energy)[0] - 1, int(np.argmax(energy)) + 1)
        first, last = np.interp([start, end], energy[rising] / energy[-1], self.time[rising])
        return float(first), float(last)

    def significant_duration(self, start: float = 0.05, end: float = 0.95) -> float:
        """Length (s) of `significant_window`: by default the 5 to 95 % duration."""
        first, last = self.significant_window(start, end)
        return last - first


Records = Record | Iterable[Record]


def as_records(record: Records) -> tuple[list[Record], tuple[int, ...]]:
    """A list of records, and the leading shape of their results: () for one, (n,) for several."""
    if isinstance(record, Record):
        return [record], ()
    records = list(record) if isinstance(record, Iterable) else []
    if not records or not all(isinstance(item, Record) for item in records):
        raise InputError(
            f"record must be a Record or a list of them, got {record!r:.60}. "
            "Wrap samples in Record(acc, dt), or open a file with read_record(path)"
        )
    return records, (len(records),)


def one_record(record: object, name: str = "record") -> Record:
    """`record` itself, if it is a single Record."""
    if not isinstance(record, Record):
        raise InputError(f"{name} must be one Record, got {record!r:.60}. Use Record(acc, dt)")
    return record


def _running_sum(increments: Array) -> Array:
    return np.concatenate(([0.0], np.cumsum(increments)))
