"""Design spectra: the shapes of three codes, or a table of the user's own."""

import os
import warnings
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from peakdrift._base import (
    Array,
    G,
    InputError,
    choice,
    numbers,
    one_positive,
    positive,
    require,
    single,
)
from peakdrift.motions.processing import RecordWarning
from peakdrift.motions.readers import files, spectrum, units

# Name, plateau (m/s²) and its end (s), for very rare earthquakes. The simplified amplification of
# Notification 1457 is 1.5 on the plateau, and 1.35, 2.025 or 2.7 at long periods.
_INAI = ("Inai et al.'s shape for type-2 soil", 12.0, 0.96)
_JAPANESE = {
    "bedrock": ("Japan, bedrock", 8.0, 0.64),
    "law_type1": ("Japan, type-1 soil by Notification 1457", 12.0, 0.576),
    "law_type2": ("Japan, type-2 soil by Notification 1457", 12.0, 0.864),
    "law_type3": ("Japan, type-3 soil by Notification 1457", 12.0, 1.152),
    "inai": _INAI,
    "type2": _INAI,
}
# S, TB, TC, TD (s): the recommended values of EN 1998-1:2004, Tables 3.2 and 3.3.
_EUROCODE = {
    1: {
        "A": (1.0, 0.15, 0.4, 2.0),
        "B": (1.2, 0.15, 0.5, 2.0),
        "C": (1.15, 0.2, 0.6, 2.0),
        "D": (1.35, 0.2, 0.8, 2.0),
        "E": (1.4, 0.15, 0.5, 2.0),
    },
    2: {
        "A": (1.0, 0.05, 0.25, 1.2),
        "B": (1.35, 0.05, 0.25, 1.2),
        "C": (1.5, 0.1, 0.25, 1.2),
        "D": (1.8, 0.1, 0.3, 1.2),
        "E": (1.6, 0.05, 0.25, 1.2),
    },
}


@dataclass(frozen=True)
class _Plateau:
    """A ramp from 0.4 to 1 at `start`, level to `corner`, then 1/T, and 1/T² past `long` (s)."""

    start: float
    corner: float
    long: float = np.inf

    def __call__(self, t: Array) -> Array:
        ramp = np.minimum(0.4 + 0.6 * t / self.start, 1)
        return ramp / np.maximum(t / self.corner, 1) / np.maximum(t / self.long, 1)


@dataclass(frozen=True)
class _Table:
    """Points joined by straight lines on log-log axes; from period 0, on linear axes."""

    periods: tuple[float, ...]
    values: tuple[float, ...]

    def __call__(self, t: Array) -> Array:
        first = int(self.periods[0] == 0)
        x, y, shortest = (
            np.log(self.periods[first:]),
            np.log(self.values[first:]),
            self.periods[first],
        )
        curved = np.exp(np.interp(np.log(np.maximum(t, shortest)), x, y))
        return np.where(t < shortest, np.interp(t, self.periods, self.values), curved)


@dataclass(frozen=True, repr=False)
class DesignSpectrum:
    """A smooth elastic spectrum at 5 % damping. Immutable.

    Make one with `japanese`, `eurocode8`, `asce7`, `from_table` or `read`.

    Attributes
    ----------
    name : a label for tables and figures
    """

    name: str
    _shape: _Plateau | _Table
    _level: float

    def __post_init__(self) -> None:
        if not isinstance(self._shape, _Plateau | _Table):
            raise InputError(
                "make a DesignSpectrum with .japanese, .eurocode8, .asce7, .from_table or .read"
            )

    def __repr__(self) -> str:
        return f"DesignSpectrum({self.name!r})"

    @property
    def period_range(self) -> tuple[float, float]:
        """The shortest and longest period (s): a table's ends, or 0 and infinity for a formula."""
        if isinstance(self._shape, _Table):
            return self._shape.periods[0], self._shape.periods[-1]
        return 0.0, np.inf

    @property
    def corner_period(self) -> float | None:
        """Where constant acceleration gives way to constant velocity (s). None for a table."""
        return self._shape.corner if isinstance(self._shape, _Plateau) else None

    def psa(self, periods: ArrayLike) -> Array:
        """Pseudo-acceleration (m/s²) at `periods` (s), which must lie in `period_range`."""
        t, (low, high) = numbers("periods", periods), self.period_range
        require("periods", t, t >= 0, "must be 0 or more (s)")
        rule = f"spectrum {self.name!r} covers only {low:g} to {high:g} s: extend its table"
        require("periods", t, (low * (1 - 1e-12) <= t) & (t <= high * (1 + 1e-12)), rule)
        return self._level * self._shape(t)

    def sd(self, periods: ArrayLike) -> Array:
        """Displacement (m) at `periods` (s)."""
        return self.psa(periods) * (numbers("periods", periods) / (2 * np.pi)) ** 2

    def scaled(self, factor: float) -> "DesignSpectrum":
        """The spectrum times `factor`."""
        factor = one_positive("factor", factor)
        name = self.name if factor == 1 else f"{self.name} × {factor:g}"
        return replace(self, name=name, _level=self._level * factor)

    @classmethod
    def japanese(
        cls,
        soil: str = "bedrock",
        *,
        zone: float = 1.0,
        plateau: float | None = None,
        corner_period: float | None = None,
    ) -> "DesignSpectrum":
        """Japan's spectrum for very rare earthquakes, times the seismic `zone` factor.

        On "bedrock" the plateau is 8 m/s² from 0.16 to 0.64 s. On soil it is 12 m/s². The law's
        simplified amplification ends it at 0.576, 0.864 and 1.152 s for "law_type1", "law_type2"
        and "law_type3". "inai" ends it at 0.96 s, as Inai, Hiraishi and Kitamura do for type-2
        soil, which is 11 % above the law at long periods; "type2" is another name for "inai".
        `plateau` (m/s²) and `corner_period` (s) replace those values.
        """
        name, level, corner = _JAPANESE[choice("soil", soil, _JAPANESE)]
        level = level if plateau is None else one_positive("plateau", plateau, "m/s²")
        corner = corner if corner_period is None else single("corner_period", corner_period)
        if corner < 0.16:
            raise InputError(f"corner_period is {corner:g}, but must be at least 0.16 (s)")
        if (level, corner) != _JAPANESE[soil][1:]:
            name = f"Japanese shape, {level:g} m/s² to {corner:g} s"
        return cls(name, _Plateau(0.16, corner), level).scaled(one_positive("zone", zone))

    @classmethod
    def eurocode8(
        cls, ag: float, ground: str = "A", spectrum_type: int = 1, *, unit: str | None = None
    ) -> "DesignSpectrum":
        """The horizontal elastic spectrum of EN 1998-1:2004, with its recommended values.

        `ag` is the design ground acceleration on rock, in `unit` ("g", "gal", "cm/s2" or "m/s2").
        `ground` is "A" to "E". The standard stops at 4 s; here its last branch simply goes on.
        """
        if isinstance(spectrum_type, bool) or spectrum_type not in (1, 2):
            raise InputError(f"spectrum_type is {spectrum_type!r}, but must be 1 or 2")
        grounds = _EUROCODE[spectrum_type]
        soil, *corners = grounds[choice("ground", ground, grounds)]
        rock = one_positive("ag", ag) * _to_si(unit, "ag")
        name = f"Eurocode 8, type {spectrum_type:g}, ground {ground}, ag {rock / G:.3g} g"
        return cls(name, _Plateau(*corners), 2.5 * soil * rock)

    @classmethod
    def asce7(
        cls, sds: float, sd1: float, tl: float = 8.0, *, unit: str | None = None
    ) -> "DesignSpectrum":
        """The two-period design spectrum of ASCE 7.

        `sds` and `sd1` are the ordinates at short periods and at 1 s, in `unit` (maps give "g").
        `tl` is the long-period transition (s).
        """
        short, one = one_positive("sds", sds), one_positive("sd1", sd1)
        long = one_positive("tl", tl, "s")
        factor, corner = _to_si(unit, "sds and sd1"), one / short
        if long < corner:
            raise InputError(f"tl is {long:g}, but must be at least sd1/sds, here {corner:g} s")
        name = f"ASCE 7, SDS {short * factor / G:.3g} g, SD1 {one * factor / G:.3g} g"
        return cls(name, _Plateau(0.2 * corner, corner, long), short * factor)

    @classmethod
    def from_table(
        cls, periods: ArrayLike, psa: ArrayLike, name: str = "table"
    ) -> "DesignSpectrum":
        """Pseudo-accelerations `psa` (m/s²) at rising `periods` (s).

        Points are joined by straight lines on log-log axes, so a branch that falls as 1/T or 1/T²
        needs only its two ends. A first stretch from period 0 is straight on linear axes.
        """
        t, values = numbers("periods", periods), positive("psa", psa, "m/s²")
        if t.ndim != 1 or t.shape != values.shape or t.size < 2:
            raise InputError(
                f"periods has shape {t.shape} and psa {values.shape}, "
                "but they must be two rows of equal length, 2 or more"
            )
        require("periods", t, t >= 0, "must be 0 or more (s)")
        require("periods", t, np.diff(t, prepend=-1) > 0, "must exceed the one before: sort them")
        return cls(str(name), _Table(tuple(t.tolist()), tuple(values.tolist())), 1.0)

    @classmethod
    def read(
        cls,
        path: str | os.PathLike[str],
        *,
        unit: str | None = None,
        column: str | int | None = None,
    ) -> "DesignSpectrum":
        """`from_table` for a text file or a workbook of period (s) and pseudo-acceleration.

        `unit` is "g", "gal", "cm/s2" or "m/s2", for a file that states none. `column` is a heading
        or an index from 0, for a file whose headings do not settle which column to take.
        Comments that start with # may stand anywhere. Any other row is read or refused.
        Warns (RecordWarning) if the file gives a damping other than 5 %.
        """
        found, notes = cls._read_with_notes(path, unit, column)
        for note in notes:
            warnings.warn(note, RecordWarning, stacklevel=2)
        return found

    @classmethod
    def _read_with_notes(
        cls, path: str | os.PathLike[str], unit: str | None, column: str | int | None
    ) -> tuple["DesignSpectrum", list[str]]:
        """The spectrum of `read`, and its warnings as text."""
        file = files.as_path("path", path)
        periods, psa, notes = spectrum.read(file, unit, column)
        return cls.from_table(periods, psa, file.stem), notes


def _to_si(unit: str | None, what: str) -> float:
    if unit is None:
        raise InputError(f"the unit of {what} is not known: give {units.CHOICES}")
    return units.argument(unit).size
