"""What every layer shares: the array type, gravity, the error class and the argument checks."""

import difflib
import os
from collections.abc import Iterable
from dataclasses import fields
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Flags = NDArray[np.bool_]

G = 9.80665
"""Standard gravity (m/s²)."""


class InputError(ValueError):
    """An argument or a file that cannot be used. The message names the cause and the mend."""


def numbers(name: str, value: ArrayLike) -> Array:
    """Copy `value` into a float array, refusing text, complex, masked and non-finite entries."""
    try:
        raw = np.asarray(value)
        if raw.dtype.kind not in "iufO" or np.ma.is_masked(value) or value is None:
            raise TypeError
        array = raw.astype(np.float64)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be real numbers, got {value!r:.80}") from None
    require(name, array, np.isfinite(array), "must be finite: remove or repair that value")
    return array


def require(name: str, array: Array, ok: ArrayLike, rule: str) -> None:
    """Raise for the first entry of `array` that is not `ok`, quoting it and the `rule` it broke."""
    if not np.all(ok):
        index = np.unravel_index(np.argmin(ok), array.shape)
        where = f"[{', '.join(map(str, index))}]" if index else ""
        raise InputError(f"{name}{where} is {array[index]:g}, but {rule}")


def positive(name: str, value: ArrayLike, unit: str = "") -> Array:
    """Numbers greater than zero."""
    array = numbers(name, value)
    require(name, array, array > 0, "must be greater than 0" + (f" ({unit})" if unit else ""))
    return array


def damping_ratio(value: ArrayLike, name: str = "damping") -> Array:
    """Fractions of critical damping, from 0 up to but not including 1."""
    array = numbers(name, value)
    rule = "must be at least 0 and below 1: give a fraction of critical, such as 0.05 for 5 %"
    require(name, array, (array >= 0) & (array < 1), rule)
    return array


def single(name: str, value: ArrayLike) -> float:
    """One finite number."""
    array = numbers(name, value)
    if array.ndim:
        raise InputError(f"{name} must be one number, got an array of shape {array.shape}")
    return float(array)


def one_positive(name: str, value: ArrayLike, unit: str = "") -> float:
    """One number greater than zero."""
    return single(name, positive(name, value, unit))


def one_damping(value: ArrayLike, name: str = "damping") -> float:
    """One fraction of critical damping."""
    return single(name, damping_ratio(value, name))


def text(name: str, value: object) -> str:
    """A name or a path."""
    if not isinstance(value, str | os.PathLike) or not str(value):
        raise InputError(f"{name} is {value!r}, but must be a name or a path, in quotes")
    return str(value)


def choice(name: str, value: object, options: Iterable[str]) -> str:
    """One of `options`; the error suggests the nearest."""
    known = list(options)
    if isinstance(value, str) and value in known:
        return value
    near = difflib.get_close_matches(str(value), known, n=1)
    hint = f". Did you mean {near[0]!r}?" if near else ""
    raise InputError(f"{name} is {value!r}, but must be one of {', '.join(map(repr, known))}{hint}")


def broadcast(**arrays: NDArray[Any]) -> tuple[NDArray[Any], ...]:
    """The arrays in one common shape; the error names those that disagree."""
    try:
        return tuple(np.broadcast_arrays(*arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {a.shape}" for name, a in arrays.items() if a.ndim)
        raise InputError(
            f"the shapes do not broadcast: {shapes}. For a grid, give one as a column, x[:, None]"
        ) from None


class Frozen:
    """Base of the result dataclasses: arrays become read-only, and 0-d arrays plain numbers."""

    def __post_init__(self) -> None:
        for field in fields(self):  # type: ignore[arg-type]
            value = getattr(self, field.name)
            if isinstance(value, np.ndarray):
                object.__setattr__(self, field.name, read_only(value))


def read_only(array: NDArray[Any]) -> Any:
    """A view of `array` that cannot be written to, or its one value if it has no axes."""
    view = np.asarray(array).view()
    view.flags.writeable = False
    return view[()]
