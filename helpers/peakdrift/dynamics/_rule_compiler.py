"""Compile the rule of a `CustomSpring`, with the plain functions that it calls.

numba builds the present values of globals into compiled code. So a rule is known by a digest of all
that it uses, and is compiled again when that changes. Its indexes are checked against bounds.
"""

import dis
import itertools
import re
import threading
from dataclasses import dataclass
from types import CellType, FunctionType, ModuleType
from typing import Any

import numpy as np
from numba import njit, types

from peakdrift._base import InputError
from peakdrift.dynamics._jit import digest, is_library, names_in

SIGNATURE = types.float64(types.float64, types.float64[::1])

_compiled: dict[str, Any] = {}
_lock = threading.Lock()


@dataclass(frozen=True)
class Rule:
    """A rule as it stood at one moment. It pickles without its machine code."""

    function: Any
    state_size: int
    version: str

    @classmethod
    def of(cls, function: Any, state_size: int) -> "Rule":
        """The rule as it stands now."""
        return cls(function, state_size, digest(function))

    def __str__(self) -> str:
        return f"the rule {self.function.__name__!r} of a CustomSpring"

    def compiled(self) -> Any:
        """The function, compiled."""
        with _lock:
            if self.version not in _compiled:
                if digest(self.function) != self.version:
                    raise InputError(f"{self} has changed since this result was made: run it again")
                _compiled[self.version] = self._compile()
            return _compiled[self.version]

    def _compile(self) -> Any:
        function = getattr(self.function, "py_func", self.function)
        if _replaces_its_state(function):
            state = function.__code__.co_varnames[1]
            raise InputError(
                f"{self} assigns to {state} itself, which is forgotten on return: "
                f"change its entries, as in {state}[0] = ... or {state}[:] = ..."
            )
        try:
            compiled = _jitted(function, (), ())
            if function.__defaults__:
                compiled = _with_defaults(compiled)
            compiled.compile(SIGNATURE)
        except Exception as error:  # numba raises many kinds
            raise InputError(
                f"{self} does not compile. It must return one number. It may use numbers, tuples, "
                "arrays, math, much of NumPy, and functions that do likewise and do not call "
                f"themselves. numba says:\n{_gist(error)}"
            ) from None
        compiled.disable_compile()
        self._rehearse(function)
        return compiled

    def _rehearse(self, function: FunctionType) -> None:
        """Run a few loops in Python, for the slips that compiled code would pass over."""
        state, turns = (
            np.zeros(self.state_size).view(_State),
            [0.01, 0.5, -0.7, 2, -3, 1, -1, 6, -6],
        )
        with np.errstate(all="ignore"):
            for ductility in np.interp(np.arange(161) / 20, range(len(turns)), turns):
                try:
                    function(ductility, state)
                except UnboundLocalError as error:
                    raise InputError(f"{self} fails at ductility {ductility:g}: {error}") from error
                except _SliceError as error:
                    raise InputError(
                        f"{self} reaches past its state with the slice {error}: "
                        f"its state_size is {self.state_size}"
                    ) from None
                except Exception:  # a real run reports it, if it ever gets here
                    return


class _SliceError(Exception):
    """A slice runs past the end of the state."""


class _State(np.ndarray[Any, Any]):
    """An array that refuses a slice past its end, which NumPy and numba would cut short."""

    def __getitem__(self, key: Any) -> Any:
        return np.asarray(self)[self._checked(key)]

    def __setitem__(self, key: Any, value: Any) -> None:
        np.asarray(self)[self._checked(key)] = value

    def _checked(self, key: Any) -> Any:
        if isinstance(key, slice) and max(key.start or 0, key.stop or 0) > self.size:
            raise _SliceError(f"[{key.start or ''}:{key.stop or ''}]")
        return key


def _with_defaults(compiled: Any) -> Any:
    """A rule of two arguments, which leaves any others of `compiled` at their defaults."""
    return njit(lambda ductility, state: compiled(ductility, state))


def _jitted(value: Any, names: tuple[str, ...], callers: tuple[Any, ...]) -> Any:
    """`value`, or a fresh compiled copy if it is one of the reader's functions or modules.

    Of a module, only the attributes among `names` are copied.
    """
    if isinstance(value, ModuleType):
        if is_library(value.__name__) or (value, names) in callers:
            return value
        module = ModuleType(value.__name__)
        vars(module).update(_jitted_entries(vars(value), names, (*callers, (value, names))))
        return module
    function = value.py_func if type(value).__name__ == "CPUDispatcher" else value
    if not isinstance(function, FunctionType) or is_library(function.__module__):
        return value
    if function in callers:  # endless recursion would end the process
        return None
    names, callers = tuple(names_in(function.__code__)), (*callers, function)
    known = {"__name__": "rule"} | _jitted_entries(function.__globals__, names, callers)
    cells = [_jitted(cell.cell_contents, names, callers) for cell in function.__closure__ or ()]
    closure = tuple(map(CellType, cells))
    copy = FunctionType(function.__code__, known, None, function.__defaults__, closure)
    return njit(boundscheck=True)(copy)


def _jitted_entries(
    known: dict[str, Any], names: tuple[str, ...], callers: tuple[Any, ...]
) -> dict[str, Any]:
    return {name: _jitted(known[name], names, callers) for name in names if name in known}


def _assigned(step: dis.Instruction) -> list[str]:
    """The local names that an instruction assigns. Python 3.13 joins some instructions in pairs."""
    actions = re.findall("(STORE|LOAD)_FAST", step.opname)
    names = step.argval if len(actions) > 1 else [step.argval]
    return [name for action, name in zip(actions, names, strict=False) if action == "STORE"]


def _replaces_its_state(function: FunctionType) -> bool:
    """Whether the code has `state = ...`, as opposed to `state += ...` or `state[0] = ...`."""
    state = function.__code__.co_varnames[1]
    return any(
        state in _assigned(step) and not before.argrepr.endswith("=")
        for before, step in itertools.pairwise(dis.get_instructions(function))
    )


def _gist(error: Exception) -> str:
    """numba's message, without its colours and the names of its own passes."""
    lines = dict.fromkeys(re.sub(r"\x1b\[[0-9;]*m", "", str(error)).splitlines())
    kept = [line for line in lines if line.strip() and not line.startswith(("Failed in", "During"))]
    return "\n".join(kept if len(kept) <= 12 else [*kept[:6], "...", *kept[-5:]])
