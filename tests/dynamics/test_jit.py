"""The cache of compiled kernels, and the vectors that they compute with."""

import importlib
import pkgutil
import sys

import numba
import numpy as np

import peakdrift as pk
from peakdrift.dynamics import _buildings, _hysteresis, _jit, _vectors
from peakdrift.dynamics._vectors import WIDTH, first_lane, load, where

KERNEL = """
import own_helper
from peakdrift.dynamics._jit import kernel

@kernel
def scaled(x):
    return own_helper.scale(x)
"""
HELPER = """
from peakdrift.dynamics._jit import inlined
FACTOR = {}

@inlined
def scale(x):
    return {}
"""


def test_an_edit_to_another_file_takes_effect_and_compiling_is_announced(
    tmp_path, monkeypatch, capsys
):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    (tmp_path / "own_kernel.py").write_text(KERNEL)

    def afresh(factor, formula, progress="1"):
        """The result, whether it came from the cache, and whether a notice was given."""
        monkeypatch.setenv("PEAKDRIFT_PROGRESS", progress)
        (tmp_path / "own_helper.py").write_text(HELPER.format(factor, formula))
        importlib.invalidate_caches()
        scaled = importlib.import_module("own_kernel").scaled
        found = scaled(1.0)
        del sys.modules["own_kernel"], sys.modules["own_helper"]
        return found, bool(scaled.stats.cache_hits), "compiling" in capsys.readouterr().err

    assert afresh(2, "FACTOR * x") == (2, False, True)
    assert afresh(2, "FACTOR * x") == (2, True, False)
    assert afresh(3, "FACTOR * x") == (3, False, True)
    assert afresh(3, "FACTOR + x", progress="0") == (4, False, False)


def test_the_key_of_a_kernel_reaches_its_deepest_helper(monkeypatch):
    before = _jit.digest(_buildings._shake)
    monkeypatch.setattr(_hysteresis, "MOST_INNER_PEAKS", 32)
    assert _jit.digest(_buildings._shake) != before


def test_every_cached_kernel_has_such_a_key_and_it_holds_no_address():
    names = [found.name for found in pkgutil.walk_packages(pk.__path__, "peakdrift.")]
    modules = [sys.modules[name] for name in names if name in sys.modules]
    compiled = [v for m in modules for v in vars(m).values() if hasattr(v, "py_func")]
    cached = [each for each in compiled if each._cache.cache_path]
    assert len(cached) > 10
    for each in cached:
        assert isinstance(each._cache, _jit._Cache), each
        parts = [part for part in _jit._parts(each, (), set()) if not isinstance(part, bytes)]
        assert " at 0x" not in repr(parts), each


def test_vectors_compute_as_numpy_does():
    row, one, size = _vectors.named_vectors("sums", "chosen", "extremes")

    def compute(table, a, b):
        x, y, second = load(a, 0), load(b, 1), row(table, 1)
        second.sums = (2 - x) * y / 3 + abs(x) / y
        second.chosen = where((x < y) | (x > 1), x, 7.0)
        second.extremes = max(x, 0.0) - min(x, y)
        one(table, 2, 5).chosen = one(table, 1, 3).sums
        return first_lane(x > y), x != x, y[2]

    a, b = np.random.default_rng(0).normal(size=(2, WIDTH + 1))
    table, x, y = _jit.aligned_zeros(3, size), a[:-1], b[1:]
    found = numba.njit(compute)(table, a, b)
    assert found == (np.argmax(x > y), 0, y[2]) and not table[0].any()
    expected = [
        (2 - x) * y / 3 + abs(x) / y,
        np.where((x < y) | (x > 1), x, 7),
        np.maximum(x, 0) - np.minimum(x, y),
    ]
    np.testing.assert_array_equal(table[1].reshape(3, WIDTH), expected)
    assert np.flatnonzero(table[2]) == [WIDTH + 5] and table[2, WIDTH + 5] == expected[0][3]


def test_a_copy_of_a_spring_has_its_state_and_its_inner_peaks_and_spills_nothing():
    size = _hysteresis.STATE.itemsize
    copy = numba.njit(lambda springs: _hysteresis.copy_state(springs[0], springs[2]))
    for depth in 0, 3, _hysteresis.MOST_INNER_PEAKS:
        springs = np.arange(3 * size // 8, dtype=float).view(_hysteresis.STATE)
        springs["depth"] = 1, 1, depth
        expected = springs.copy()
        for name in set(_hysteresis.STATE.names) - {"inner"}:
            expected[name][0] = springs[name][2]
        expected["inner"][0, :depth] = springs["inner"][2, :depth]
        copy(springs)
        assert springs.tobytes() == expected.tobytes()
