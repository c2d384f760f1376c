"""Checks for a notebook's parameters. Each returns the value in the type that the notebook needs.

papermill hands `1e-2`, `false` and `[1, 2]` over as text, so text that plainly spells the wanted
type is converted; anything else is refused.
"""

import math

from peakdrift._base import Array, InputError, choice, text
from peakdrift._base import numbers as _array
from peakdrift._units import quantity

__all__ = ["choice", "flag", "integer", "number", "numbers", "size", "text"]


def size(value: object) -> str:
    """The common parameter `size`."""
    return choice("size", value, ("quick", "standard", "paper"))


def number(
    name: str,
    value: object,
    *,
    unit: str = "",
    above: float = -math.inf,
    at_least: float = -math.inf,
    below: float = math.inf,
    at_most: float = math.inf,
) -> float:
    """One finite number within the given bounds, in `unit`.

    A bare number is in `unit` already. Text such as "50 cm/s", "0.6 %" or "1/150" is converted.
    """
    result = quantity(name, value, unit)
    if not (above < result < below and at_least <= result <= at_most):
        bounds = {"above": above, "at least": at_least, "below": below, "at most": at_most}
        rule = " and".join(f" {word} {x:g}" for word, x in bounds.items() if math.isfinite(x))
        in_unit = f" (in {unit})" if unit else ""
        raise InputError(f"{name} is {value!r}, but must be a number{rule}{in_unit}")
    return result


def integer(name: str, value: object, **bounds: float) -> int:
    """One whole number within the bounds that `number` takes."""
    result = number(name, value, unit="", **bounds)
    if not result.is_integer():
        raise InputError(f"{name} is {value!r}, but must be a whole number")
    return value if isinstance(value, int) else int(result)


def numbers(name: str, value: object, *, unit: str = "", **bounds: float) -> Array:
    """One or more numbers, each within the bounds that `number` takes, as an array."""
    if isinstance(value, str):
        value = [part.strip(" '\"") for part in value.strip("[]() ").split(",") if part.strip()]
    items = list(value) if hasattr(value, "__iter__") and not isinstance(value, dict) else [value]
    if not items:
        raise InputError(f"{name} is empty, but must hold at least one number")
    checked = [number(f"{name}[{i}]", item, unit=unit, **bounds) for i, item in enumerate(items)]
    return _array(name, checked)


def flag(name: str, value: object) -> bool:
    """True or False."""
    spelt = str(value).lower()
    if spelt not in ("true", "false"):
        raise InputError(f"{name} is {value!r}, but must be True or False")
    return spelt == "true"
