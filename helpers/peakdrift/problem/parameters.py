"""A problem as its owner writes it down, and the reading of each number in it."""

import math
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from peakdrift._base import Array, InputError, text
from peakdrift._units import quantity
from peakdrift.motions.record import Record

Number = float | str
"""A bare number in the parameter's own unit, or text with a unit: "0.4 g", "0.6 %", "1/150"."""
Numbers = Number | Sequence[Number] | Array
"""One Number, or a list of them."""
Location = str | os.PathLike[str]


@dataclass(frozen=True, kw_only=True)
class Parameters:
    """The parameters of notebook 07, with the same names and defaults. None means "not given".

    docs/your-structure.md gives the meaning of each, and the unit of a bare number.
    """

    # An oscillator.
    period: Number = 0.5
    strength: Number = 0.3
    height: Number = 7.0
    # A shear building, from the lowest storey up.
    weights: Numbers | None = None
    heights: Numbers | None = None
    strengths: Numbers | None = None
    base_shear: Number | None = None
    design_period: Number | None = None
    yield_drifts: Numbers | None = None
    stiffnesses: Numbers | None = None
    first_period: Number | None = None
    # Hysteresis and damping.
    spring: str = "bilinear"
    post_yield: Number | None = None
    second_yield: Number | None = None
    third_slope: Number | None = None
    crack: Number | None = None
    yield_stiffness: Number | None = None
    unloading: Number | None = None
    damping: Number = 0.05
    damping_model: str = "initial"
    damping_modes: Numbers | None = None
    # Records, and their scaling.
    records: Location | Record | list[Record] = "farfield"
    pga: Number | None = None
    pgv: Number | None = None
    sa: Number | None = None
    scale: Number | None = None
    scaling: str | None = None
    period_range: Numbers | None = None
    # A design spectrum.
    spectrum: Location | None = None
    soil: str | None = None
    zone: Number | None = None
    ag: Number | None = None
    ground: str | None = None
    spectrum_type: int | None = None
    sds: Number | None = None
    sd1: Number | None = None
    tl: Number | None = None
    motion_count: int | None = None
    envelope: Numbers | None = None
    seed: int = 1
    # The question.
    drift_limit: Number = 0.01
    size: str = "standard"
    # Files.
    dt: Number | Mapping[str, Number] | None = None
    unit: str | Mapping[str, str] | None = None
    channel: str | int | Mapping[str, str | int] | None = None
    spectrum_unit: str | None = None
    spectrum_column: str | int | None = None
    baseline: int | None = None
    highpass: Number | None = None
    lowpass: Number | None = None

    def given(self, *names: str) -> list[str]:
        """Those of the `names` that were changed from their defaults."""
        return [name for name in names if not self._is_default(name)]

    def bare(self, name: str) -> bool:
        """Whether the parameter was given with no unit, so that its unit may be mistaken."""
        return bool(self.given(name)) and all(map(_is_bare, _items(name, getattr(self, name))))

    def number(self, name: str) -> float:
        """The parameter as one number in its own unit."""
        return _read(name, name, getattr(self, name))

    def numbers(self, name: str) -> Array:
        """The parameter as a row of one or more numbers in its own unit."""
        items = _items(name, getattr(self, name))
        if not items:
            raise InputError(f"{name} is empty, but must hold at least one number")
        labels = [f"{name}[{i}]" for i in range(len(items))] if len(items) > 1 else [name]
        return np.array([_read(name, *each) for each in zip(labels, items, strict=True)])

    def integer(self, name: str) -> int:
        """The parameter as a whole number."""
        value, number = getattr(self, name), self.number(name)
        if not number.is_integer():
            raise InputError(f"{name} is {value!r}, but must be a whole number")
        return value if isinstance(value, int) else int(number)

    def location(self, name: str) -> str:
        """The parameter as a name or a path."""
        return text(name, getattr(self, name))

    def refuse(self, *names: str, because: str) -> None:
        """Stop at a parameter that was given and would be ignored."""
        for name in self.given(*names):
            value = getattr(self, name)
            raise InputError(f"{name} is {value!r:.80}, but {because}. Leave it out, or give None")

    def require(self, *names: str, by: str) -> None:
        """Stop unless all of the `names` are given."""
        if missing := [name for name in names if getattr(self, name) is None]:
            raise InputError(f"{by} needs {' and '.join(missing)} too")

    def at_most_one(self, *names: str) -> str | None:
        """The one of the `names` that was given, if any."""
        given = self.given(*names)
        if len(given) > 1:
            raise InputError(f"{' and '.join(given)} are given together: keep one")
        return given[0] if given else None

    def _is_default(self, name: str) -> bool:
        value, default = getattr(self, name), getattr(Parameters, name)
        return value is None or (np.isscalar(value) and value == default)


class _Rule(NamedTuple):
    """A parameter's own unit, its bounds, and what a number past the upper one usually is."""

    unit: str = ""
    least: float | None = None  # None: above 0
    most: float = math.inf
    slip: str = ""


_ANY = _Rule(least=-math.inf)
_RULES = {
    "period": _Rule("s", 0.02, 20, "ms"),
    "strength": _Rule("", 0.001, 100),
    "height": _Rule("m", most=1000, slip="mm"),
    "weights": _Rule("kN"),
    "heights": _Rule("m", most=200, slip="mm"),
    "strengths": _Rule("kN"),
    "base_shear": _Rule(most=20, slip="%"),
    "design_period": _Rule("s", most=20),
    "yield_drifts": _Rule(most=0.2, slip="%"),
    "stiffnesses": _Rule("kN/m"),
    "first_period": _Rule("s", 0.02, 20, "ms"),
    "post_yield": _Rule("", -1, 1, "%"),
    "second_yield": _ANY,
    "third_slope": _Rule("", 0, 1, "%"),
    "crack": _Rule(most=1, slip="%"),
    "yield_stiffness": _Rule(most=1, slip="%"),
    "unloading": _ANY,
    "damping": _Rule("", 0, 0.999, "%"),
    "damping_modes": _Rule(least=1),
    "pga": _Rule("m/s2", most=50, slip="gal"),
    "pgv": _Rule("m/s", most=50, slip="cm/s"),
    "sa": _Rule("g", most=20, slip="gal"),
    "scale": _Rule(),
    "period_range": _Rule("s", 0.01, 50),
    "zone": _Rule(most=5, slip="%"),
    "ag": _Rule("g", most=5, slip="gal"),
    "spectrum_type": _Rule("", 1, 2),
    "sds": _Rule("g", most=5, slip="m/s2"),
    "sd1": _Rule("g", most=5, slip="m/s2"),
    "tl": _Rule("s"),
    "motion_count": _Rule("", 1, 1000),
    "seed": _Rule(least=0),
    "drift_limit": _Rule("", 1e-4, 0.2, "%"),
    "baseline": _Rule("", 0, 8),
    "highpass": _Rule("Hz"),
    "lowpass": _Rule("Hz"),
}
_DRIFTS = ("yield_drifts", "drift_limit")  # these must stay below their bound, and may be 1/150
# Such as "4,200", "3,3 m" and "4,200, 4,000", but not the list "4200,4000".
_COMMA_IN_NUMBER = re.compile(r"^\d\d?,\d{3}$|^\d+,\d+ ?[^\d.,][^,]*$|(^|, )\d+,\d+[^,.]*, \d+,\d")


def unit_of(name: str) -> str:
    """The unit of a bare number given for the parameter."""
    return _RULES[name].unit


def listed(name: str, value: object, units: Sequence[str]) -> list[float]:
    """A short list in which each place has its own unit. It may stop before the `units` do."""
    items = _items(name, value)
    found = [quantity(name, item, unit) for item, unit in zip(items, units, strict=False)]
    if len(items) > len(units) or not np.all(np.isfinite(found)):
        raise InputError(f"{name} is {value!r}, but must be numbers in {', '.join(units)}")
    return found


def _read(name: str, label: str, value: object) -> float:
    rule = _RULES[name]
    number = quantity(label, value, rule.unit)
    too_small = number <= 0 if rule.least is None else number < rule.least
    too_large = number >= rule.most if name in _DRIFTS else number > rule.most
    if math.isfinite(number) and not (too_small or too_large):
        return number
    bounds = ["above 0" if rule.least is None else f"at least {rule.least:g}"]
    bounds.append(f"{'below' if name in _DRIFTS else 'at most'} {rule.most:g}")
    finite = " and ".join(bound for bound in bounds if "inf" not in bound)
    wanted = f"a number {finite}".strip() + (f" ({rule.unit})" if rule.unit else "")
    hint = _mend(name, number) if too_large and _is_bare(value) else ""
    raise InputError(f"{label} is {value!r}, but must be {wanted}{hint}")


def _mend(name: str, number: float) -> str:
    """The likely slip behind a bare number that is too large."""
    slip = _RULES[name].slip
    if name in _DRIFTS and number >= 20:
        return f'. If it means one in {number:g}, write "1/{number:g}"'
    if name in ("strength", "base_shear") and number > 100:
        return ". It is a force over the weight, and not the force itself"
    if slip == "mm" and number < 1500:
        slip = "cm"
    if slip == "gal" and name == "ag" and number < 15:
        slip = "m/s2"
    words = "per cent" if slip == "%" else slip
    return f'. If it is in {words}, write "{number:g} {slip}"' if slip else ""


def _items(name: str, value: object) -> list[object]:
    """The entries of a list, which a command line may hand over as one piece of text."""
    if isinstance(value, str):
        if _COMMA_IN_NUMBER.search(value.strip()):
            raise InputError(
                f"{name} is {value!r:.80}, where a comma may stand inside a number. Write numbers "
                "as 4200 or 3.3, and a list as [4200, 4000]"
            )
        return [part.strip(" '\"") for part in value.strip("[]() ").split(",") if part.strip()]
    if isinstance(value, np.ndarray):
        return list(np.atleast_1d(value).tolist())
    return list(value) if hasattr(value, "__iter__") and not isinstance(value, dict) else [value]


def _is_bare(value: object) -> bool:
    try:
        float(value)  # type: ignore[arg-type]
    except (TypeError, ValueError):
        return False
    return True
