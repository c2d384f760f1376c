"""Compiled linear oscillators, exact for ground acceleration that is linear within each step.

The displacement and velocity after a step h are linear in those before it and in the ground
accelerations g₀ and g₁ at its ends. Callers keep ω·h ≤ 1.
"""

from typing import Any

import numpy as np

from peakdrift._base import Array
from peakdrift.dynamics._jit import aligned_zeros, fused, helper, kernel
from peakdrift.dynamics._stepping import in_vectors, interpolate, trace
from peakdrift.dynamics._vectors import (
    WIDTH,
    Mask,
    Vector,
    first_lane,
    load,
    named_vectors,
    spread,
    where,
)

TOGETHER = 256  # oscillators in one call
CHUNK = 32  # steps, of which one peak is noted
SEGMENT = 256  # chunks that are held at a time

_eight, _, _EIGHT_SIZE = named_vectors(  # eight oscillators of unit mass
    *("k", "c", "u", "v", "peak_u", "peak_v", "peak_acc"),
    *("u_from_u", "u_from_v", "u_from_g0", "u_from_g1"),
    *("v_from_u", "v_from_v", "v_from_g0", "v_from_g1"),
)
# Their state at the start of a chunk, and their peaks at its steps.
_chunk, _, _CHUNK_SIZE = named_vectors("u", "v", "peak_u", "peak_v", "peak_acc")


def peaks(acc: Array, dt: float, substeps: int, omega: Array, damping: Array) -> Array:
    """Peak |u|, |v| and absolute acceleration of oscillators under one record, as three rows."""
    table, log = _at_rest(omega, damping, dt / substeps), aligned_zeros(SEGMENT, _CHUNK_SIZE)
    ground, bounds = np.zeros(CHUNK * SEGMENT + 1), np.empty((SEGMENT, 2))
    found = np.empty((3, len(table) * WIDTH))
    _shake(table, log, ground, bounds, acc, dt / substeps, substeps, trace(acc), found)
    return found[:, : omega.size]


def history(ground: Array, h: float, omega: float, damping: float) -> Array:
    """u and v of one oscillator at every step, as two rows."""
    rows = np.zeros((2, ground.size))
    _history(_at_rest(np.full(1, omega), np.full(1, damping), h), ground, trace(ground), rows)
    return rows


def _at_rest(omega: Array, damping: Array, h: float) -> Array:
    k, c = in_vectors(omega**2), in_vectors(2 * damping * omega)
    table = aligned_zeros(k.size // WIDTH, _EIGHT_SIZE)
    _set_coefficients(table, k, c, h)
    return table


@kernel
def _set_coefficients(table: Array, k: Array, c: Array, h: float) -> None:
    for row in range(len(table)):
        eight = _eight(table, row)
        eight.k, eight.c = load(k, WIDTH * row), load(c, WIDTH * row)
        eight.u_from_u, eight.v_from_u = _series(eight, h, 1.0, 0.0, 0.0, 0.0)
        eight.u_from_v, eight.v_from_v = _series(eight, h, 0.0, 1.0, 0.0, 0.0)
        eight.u_from_g0, eight.v_from_g0 = _series(eight, h, 0.0, 0.0, 1.0, 0.0)
        eight.u_from_g1, eight.v_from_g1 = _series(eight, h, 0.0, 0.0, 0.0, 1.0)


@helper
def _series(eight: Any, h: float, u0: float, v0: float, g0: float, g1: float) -> Vector:
    """u and v after one step by Taylor's series: the closed forms cancel badly at long periods."""
    u = term_u = spread(u0)
    v = term_v = spread(v0)
    for n in range(1, 23):
        ground = g0 if n == 1 else g1 - g0 if n == 2 else 0.0
        term_u, term_v = h / n * term_v, -h / n * (eight.k * term_u + eight.c * term_v + ground)
        u, v = u + term_u, v + term_v
    return u, v


@fused
def _step(eight: Any, u: Vector, v: Vector, g0: float, g1: float) -> tuple[Vector, Vector]:
    return (
        eight.u_from_g1 * g1 + eight.u_from_g0 * g0 + eight.u_from_v * v + eight.u_from_u * u,
        eight.v_from_g1 * g1 + eight.v_from_g0 * g0 + eight.v_from_v * v + eight.v_from_u * u,
    )


@kernel
def _history(table: Array, ground: Array, offset: float, rows: Array) -> None:
    u = v = spread(0.0)
    for n in range(1, ground.size):
        u, v = _step(_eight(table, 0), u, v, ground[n - 1] + offset, ground[n] + offset)
        rows[0, n], rows[1, n] = u[0], v[0]


@kernel
def _shake(
    table: Array,
    log: Array,
    ground: Array,
    bounds: Array,
    acc: Array,
    h: float,
    substeps: int,
    offset: float,
    found: Array,
) -> None:
    """Find the peaks at the steps, chunk by chunk, and then between the steps.

    Between steps a quantity can exceed its ends by at most h²/8 times its second derivative. Only
    the few chunks that come so near to the overall peak are run again and searched.
    """
    total = (acc.size - 1) * substeps
    for first in range(0, total, CHUNK * SEGMENT):
        steps = min(CHUNK * SEGMENT, total - first)
        chunks = (steps + CHUNK - 1) // CHUNK
        interpolate(acc, substeps, first, offset, ground[: CHUNK * chunks + 1])
        for n in range(chunks):
            bounds[n, 0], bounds[n, 1] = _ground_bounds(ground, CHUNK * n, h)
        for row in range(len(table)):
            eight = _eight(table, row)
            for n in range(chunks):
                _run_chunk(
                    eight, _chunk(log, n), ground[CHUNK * n : min(CHUNK * n + CHUNK, steps) + 1]
                )
            for n in range(chunks):
                near = _may_hide_a_peak(eight, _chunk(log, n), bounds[n, 0], bounds[n, 1], h)
                if near:
                    part = ground[CHUNK * n : min(CHUNK * n + CHUNK, steps) + 1]
                    _look_closer(eight, _chunk(log, n), part, h, near)
    for i in range(found.shape[1]):
        eight, lane = _eight(table, i // WIDTH), i % WIDTH
        found[0, i], found[1, i] = eight.peak_u[lane], eight.peak_v[lane]
        found[2, i] = eight.peak_acc[lane]


@fused
def _ground_bounds(ground: Array, first: int, h: float) -> tuple[float, float]:
    """The largest ground acceleration in the chunk from step `first`, and its largest rate."""
    size, rise = spread(abs(ground[first])), spread(0.0)
    for n in range(first, first + CHUNK, WIDTH):
        before, after = load(ground, n), load(ground, n + 1)
        size, rise = max(size, abs(after)), max(rise, abs(after - before))
    largest = steepest = 0.0
    for lane in range(WIDTH):
        largest, steepest = max(largest, size[lane]), max(steepest, rise[lane])
    return largest, steepest / h


@fused
def _run_chunk(eight: Any, chunk: Any, ground: Array) -> None:
    u, v = chunk.u, chunk.v = eight.u, eight.v
    peak_u, peak_v, peak_acc = abs(u), abs(v), abs(eight.k * u + eight.c * v)
    for n in range(ground.size - 1):
        u, v = _step(eight, u, v, ground[n], ground[n + 1])
        peak_u, peak_v = max(abs(u), peak_u), max(abs(v), peak_v)
        peak_acc = max(abs(eight.k * u + eight.c * v), peak_acc)
    chunk.peak_u, chunk.peak_v, chunk.peak_acc = peak_u, peak_v, peak_acc
    eight.u, eight.v, eight.peak_acc = u, v, max(eight.peak_acc, peak_acc)
    eight.peak_u, eight.peak_v = max(eight.peak_u, peak_u), max(eight.peak_v, peak_v)


@fused
def _may_hide_a_peak(eight: Any, chunk: Any, ground: float, rate: float, h: float) -> Mask:
    bend_u = chunk.peak_acc + ground  # these three bound the second derivatives
    bend_v = eight.k * chunk.peak_v + eight.c * bend_u + rate
    bend_acc = eight.k * bend_u + eight.c * bend_v
    slack = 1.25 * h * h / 8
    return (
        (chunk.peak_u + slack * bend_u > eight.peak_u)
        | (chunk.peak_v + slack * bend_v > eight.peak_v)
        | (chunk.peak_acc + slack * bend_acc > eight.peak_acc)
    )


@fused
def _look_closer(eight: Any, chunk: Any, ground: Array, h: float, lanes: Mask) -> None:
    """Run a chunk again, and raise the peaks in these lanes to those between its steps."""
    u, v = chunk.u, chunk.v
    acc, relative, jerk = _rates(eight, u, v, ground[0])
    for n in range(ground.size - 1):
        u1, v1 = _step(eight, u, v, ground[n], ground[n + 1])
        acc1, relative1, jerk1 = _rates(eight, u1, v1, ground[n + 1])
        eight.peak_u = _raised(eight.peak_u, u, u1, h * v, h * v1, lanes)
        eight.peak_v = _raised(eight.peak_v, v, v1, h * relative, h * relative1, lanes)
        eight.peak_acc = _raised(eight.peak_acc, acc, acc1, h * jerk, h * jerk1, lanes)
        u, v, acc, relative, jerk = u1, v1, acc1, relative1, jerk1


@fused
def _rates(eight: Any, u: Vector, v: Vector, ground: float) -> tuple[Vector, Vector, Vector]:
    """The absolute acceleration, the relative one, and the rate of the absolute one."""
    acc = 0.0 - eight.k * u - eight.c * v
    return acc, acc - ground, 0.0 - eight.k * v - eight.c * (acc - ground)


@fused
def _raised(peak: Vector, y0: Vector, y1: Vector, s0: Vector, s1: Vector, lanes: Mask) -> Vector:
    """`peak`, or the crest of a step if that is higher. The other arguments are `_crest`'s."""
    # A cubic stays within a quarter of its steeper end slope of its higher end.
    lanes &= max(abs(y0), abs(y1)) + 0.25 * max(abs(s0), abs(s1)) > peak
    while lanes:
        lane = first_lane(lanes)
        lanes &= lanes - 1
        peak = where(1 << lane, max(peak, _crest(y0[lane], y1[lane], s0[lane], s1[lane])), peak)
    return peak


@fused
def _crest(y0: float, y1: float, s0: float, s1: float) -> float:
    """Largest |y| after the start of a step, on the cubic with end values y and end slopes s/h."""
    b, a = 3 * (y1 - y0) - 2 * s0 - s1, s0 + s1 - 2 * (y1 - y0)
    best, square = abs(y1), b * b - 3 * a * s0
    if square > 0 and (s0 * s1 <= 0 or b * (b + 3 * a) < 0):  # the slope may pass through zero
        q = -b - np.copysign(np.sqrt(square), b)
        for x in (s0 / q, q / (3 * a)):
            if 0 < x < 1:
                best = max(best, abs(y0 + x * (s0 + x * (b + x * a))))
    return best
