"""Digests of data and code that are the same in every process, and change when the meaning does.

Pickles will not do: they name most functions without their code, and vary with memory addresses,
hash seeds and a notebook's cell numbers. So objects are walked. The reader's own functions and
classes count by their bytecode and by all that they refer to; installed ones by name and version.
Text that names files counts by their contents too, wherever it is met.
"""

import copyreg
import dis
import functools
import hashlib
import importlib.util
import os
import sys
import sysconfig
import threading
from collections.abc import Iterator
from pathlib import Path
from types import CodeType, FunctionType, MappingProxyType, MethodType, ModuleType
from typing import Any

import numba
import numpy as np

from peakdrift._base import InputError
from peakdrift.sweeps._paths import Contents

_PLAIN = (type(None), type(...), bool, int, float, complex, str, bytes, range)
_LOCKS = (type(threading.Lock()), type(threading.RLock()))
# Entries of a class or function that say where it was written, or that are filled in on use.
_BOOKKEEPING = {
    *("__dict__", "__weakref__", "__module__", "__firstlineno__", "__slotnames__", "_abc_impl"),
    *("__annotations__", "__annotate_func__", "__annotations_cache__", "__orig_bases__"),
    *("__doc__", "__dataclass_fields__", "__dataclass_params__", "__signature__"),
}
_OPENERS = {
    *("record_set", "load_records", "read_records"),
    *("Path", "listdir", "scandir", "walk", "expanduser"),
}


def source_version() -> str:
    """A digest of the package's source files as they now stand on disk."""
    root, digest = Path(__file__).parents[1], hashlib.sha256()
    for name in sorted(path.relative_to(root).as_posix() for path in root.rglob("*.py")):
        if not any(part.startswith(".") for part in name.split("/")):  # an editor's own copies
            text = (root / name).read_bytes().replace(b"\r\n", b"\n")
            digest.update(name.encode() + hashlib.sha256(text).digest())
    return digest.hexdigest()[:16]


LOADED_VERSION = source_version()


def keys(function: object, items: list[Any]) -> list[str]:
    """For each item, a name for the result of `function` that changes if the result could."""
    arrays: dict[int, tuple[object, bytes]] = {}
    # An edited source file may or may not have been reloaded, so both of its states count.
    code = LOADED_VERSION, source_version(), sys.version_info[:2], np, numba, function
    disk = Contents()
    shared = _Walk(arrays, disk).digest(code, "function")
    each = (_Walk(arrays, disk).digest(item, f"items[{i}]") for i, item in enumerate(items))
    return [hashlib.sha256(shared + digest).hexdigest()[:32] for digest in each]


def is_own(module: str | None) -> bool:
    """Whether a module is the reader's own, rather than Python's, peakdrift or an installed one."""
    top = (module or "__main__").partition(".")[0]
    if top == "peakdrift" or top.startswith(("_cython_", "pybind11_")):  # compilers' own types
        return False
    loaded = sys.modules.get(top)
    place = getattr(loaded, "__file__", None) or next(iter(getattr(loaded, "__path__", ())), None)
    if top == "__main__" or place is None:
        return top not in sys.stdlib_module_names
    return not _is_installed(place)


@functools.cache
def _is_installed(place: str) -> bool:
    path = Path(place)
    homes = (sysconfig.get_path("stdlib"), Path(sys.base_prefix, "DLLs"))
    packaged = not {"site-packages", "dist-packages"}.isdisjoint(path.parts)
    return packaged or any(path.is_relative_to(home) for home in homes)


def _home(kind: type) -> str:
    """The name of the module that defines a class. Some of Cython's own classes hide it."""
    return kind.__module__ if isinstance(kind.__module__, str) else "builtins"


def _release(module: str | None) -> bytes:
    """The name of a module with the version of its package."""
    package = sys.modules.get((module or "").partition(".")[0])
    return f"{module} {getattr(package, '__version__', '')}".encode()


class _Walk:
    """One walk over an object and everything that it refers to.

    `arrays` and `disk` keep the digests of arrays and of files from walk to walk.
    """

    def __init__(self, arrays: dict[int, tuple[object, bytes]], disk: Contents) -> None:
        self._arrays, self._disk = arrays, disk
        self._seen: dict[int, tuple[object, bytes]] = {}  # holding each object keeps its id unique

    def digest(self, value: Any, name: str) -> bytes:
        """The digest of `value`; `name` is what an error should call it."""
        if type(value) in (*_PLAIN, _Word):
            text = hex(value) if type(value) is int else ascii(value)
            on_disk = self._disk.digest(value, name) if type(value) is str else b""
            return hashlib.sha256(text.encode() + on_disk).digest()
        numeric = type(value) is np.ndarray and not value.dtype.hasobject
        seen = self._arrays if numeric else self._seen
        if id(value) not in seen:
            seen[id(value)] = value, b"cycle %d" % len(seen)
            digest = hashlib.sha256()
            if numeric:
                digest.update(f"{value.dtype.descr} {value.shape}".encode() + value.tobytes())
                if value.dtype.kind == "U":
                    digest.update(self.digest(np.unique(value).tolist(), name))
            else:
                for part in self._parts(value, name):
                    named = isinstance(part, _Named)
                    digest.update(
                        self.digest(*((part.value, part.name) if named else (part, name)))
                    )
            seen[id(value)] = value, digest.digest()
        return seen[id(value)][1]

    def _parts(self, value: Any, name: str) -> list[Any]:
        """What decides how `value` behaves. Bytes say what kind of thing it is."""
        kind = type(value)
        if kind in (list, tuple):
            return [kind.__name__.encode(), *value]
        if kind in (dict, MappingProxyType):
            return [b"dict", *((_word(key), each) for key, each in value.items())]
        if kind in (set, frozenset):  # their order differs from process to process
            return [b"set", *sorted(self.digest(member, name) for member in value)]
        if isinstance(value, os.PathLike):
            return [b"path", os.fspath(value)]
        if isinstance(value, ModuleType):
            return self._module(value)
        if isinstance(value, type):
            if not is_own(_home(value)):
                return [b"class", _release(_home(value)), _Word(value.__qualname__)]
            return [b"class", _Word(value.__name__), value.__bases__, _attributes(value)]
        if isinstance(value, FunctionType):
            return self._function(value)
        if isinstance(value, CodeType):
            signature = value.co_argcount, value.co_posonlyargcount, value.co_kwonlyargcount
            names = value.co_names, value.co_varnames, value.co_freevars, value.co_flags
            constants = _words(value.co_consts)  # `_used` picks out those that may be paths
            return [value.co_code, value.co_exceptiontable, constants, signature, _words(names)]
        return [kind, *(_wrapped(value) or _state(value, name)), *_texts(value)]

    def _module(self, module: ModuleType) -> list[Any]:
        if not is_own(module.__name__):
            return [b"module", _release(module.__name__)]
        file = Path(getattr(module, "__file__", None) or "")
        entries = [
            _Named(f"{module.__name__}.{name}", (_Word(name), value))
            for name, value in sorted(vars(module).items())
            if not name.startswith("__")
        ]
        return [b"module", file.read_bytes() if file.is_file() else None, *entries]

    def _function(self, function: FunctionType) -> list[Any]:
        module, code = function.__globals__.get("__name__"), function.__code__
        own = is_own(module)
        if not own and getattr(sys.modules.get(module or ""), code.co_name, None) is function:
            return [b"function", _release(module), _Word(code.co_name)]
        defaults = function.__defaults__, function.__kwdefaults__
        parts: list[Any] = [b"function", code, defaults, _attributes(function)]
        for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
            try:
                parts.append(_Named(name, cell.cell_contents))
            except ValueError:
                parts.append(b"not yet assigned")
        return [*parts, *(_used(code, function.__globals__) if own else [_release(module)])]


class _Named:
    """A part with the name of the variable that holds it."""

    def __init__(self, name: str, value: object) -> None:
        self.name, self.value = name, value


class _Word(str):
    """Text that is no path, such as the name of a variable, even if a folder has that name too."""


def _word(key: object) -> object:
    """A dict's key, which is taken for a path only if it is more than a plain word."""
    return _Word(key) if type(key) is str and key.isidentifier() else key


def _words(value: Any) -> Any:
    """A constant of some code, with none of its text taken for a path."""
    if type(value) in (tuple, frozenset):
        return type(value)(map(_words, value))
    return _Word(value) if type(value) is str else value


def _attributes(owner: object) -> dict[str, Any]:
    return {name: value for name, value in vars(owner).items() if name not in _BOOKKEEPING}


def _texts(value: Any) -> list[Any]:
    """The text in one of NumPy's or pandas' strings, whose pickled form may hide it."""
    if isinstance(value, str):
        return ["".join(value)]
    is_column = _home(type(value)).startswith("pandas.") and "String" in type(value).__name__
    return list(value) if is_column and hasattr(value, "__len__") else []


def _may_be_path(steps: list[dis.Instruction], i: int, code: CodeType) -> bool:
    """Whether the constant of step `i` may name files, unlike "/" in f"{a}/{b}" or in a split."""
    text, before, after = steps[i].argval, steps[i - 1], steps[i + 1]
    if not isinstance(text, str):
        return type(text) in (tuple, frozenset) and after.opname != "BUILD_CONST_KEY_MAP"
    is_tail = before.opname.startswith("FORMAT_") or after.opname.startswith("BINARY_")
    return not is_tail and bool(text.strip("./\\~") or _OPENERS.intersection(code.co_names))


def _used(code: CodeType, namespace: dict[str, Any]) -> Iterator[_Named]:
    """The globals, imported modules and paths that `code` and its inner functions use."""
    steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
    for i, step in enumerate(steps):
        name = step.argval
        if step.opname in ("LOAD_GLOBAL", "LOAD_NAME") and name in namespace:
            yield _Named(name, (_Word(name), namespace[name]))
        elif step.opname == "LOAD_CONST" and _may_be_path(steps, i, code):
            yield _Named(f"the function {code.co_name}", step.argval)
        elif step.opname == "IMPORT_NAME":
            dots, wanted = "." * steps[i - 2].argval, steps[i - 1].argval or ()
            try:
                full = importlib.util.resolve_name(dots + name, namespace.get("__package__"))
                __import__(full, fromlist=wanted)
                yield _Named(full, sys.modules[full])
            except ImportError:
                continue  # the function will meet that error itself, or has a way round it
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _used(constant, namespace)


def _wrapped(value: Any) -> list[Any]:
    """What a wrapper wraps, without the caches that it fills as it runs; empty for other things."""
    if isinstance(value, MethodType):
        return [value.__func__, value.__self__]
    if isinstance(value, property):
        return [value.fget, value.fset]
    if isinstance(value, functools.cached_property):
        return [value.func]
    if isinstance(value, staticmethod | classmethod | functools._lru_cache_wrapper):
        return [value.__wrapped__]
    if isinstance(value, np.vectorize):
        return [value.pyfunc, value.otypes, value.excluded, value.signature]
    if _home(type(value)).startswith("numba."):
        compiled = getattr(value, "_dispatcher", value)
        if hasattr(compiled, "py_func"):
            return [compiled.py_func, compiled.targetoptions]
    return [b"lock"] if isinstance(value, _LOCKS) else []


def _state(value: Any, name: str) -> list[Any]:
    """The pieces from which Python would rebuild `value`."""
    kind = type(value)
    installed = not is_own(_home(kind))
    if installed and not isinstance(value, np.generic):
        # A library's one instance, such as scipy.stats.norm, may hold a randomly seeded generator.
        for label, held in list(getattr(sys.modules.get(_home(kind)), "__dict__", {}).items()):
            if held is value:
                return [_Word(label)]
    try:
        reducer = copyreg.dispatch_table.get(kind)
        pieces: Any = reducer(value) if reducer else value.__reduce_ex__(4)
    except Exception as error:
        raise InputError(
            f"{name} holds a {kind.__name__}, so a sweep cannot tell whether it has changed since "
            "the chunks were saved: create it inside the function, or leave out checkpoint_dir"
        ) from error
    if isinstance(pieces, str):
        return [_release(getattr(value, "__module__", None)), _Word(pieces)]
    build, arguments, state, members, entries = (*pieces, None, None, None)[:5]
    if installed and type(state) is dict:
        cached = functools.cached_property
        state = {k: v for k, v in state.items() if not isinstance(vars(kind).get(k), cached)}
    return [build, arguments, state, list(members or ()), list(entries or ())]
