"""The compiled hysteresis rules. They know nothing of time; docs/methods.md states them in words.

Every spring is piecewise linear, and is always on one *branch*: a slope `k` that holds for
displacements from `lo` to `hi`. On a one-way branch (`way` = ±1) it holds only while the motion
keeps that direction. A spring's rules are a function that picks the next branch when the present
one ends or is left backwards. `walk` crosses branches one by one, so no result depends on how a
displacement is cut into steps.
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from peakdrift._base import Array
from peakdrift.dynamics._jit import helper, inlined, kernel
from peakdrift.dynamics._vectors import Vector, copy_bytes, keep_apart

MASING, SLIP, TAKEDA = 0.0, 1.0, 2.0
UNCRACKED, LOADING, UNLOADING = 0.0, 1.0, 2.0  # the stages of a Takeda spring
MOST_INNER_PEAKS = 64

STATE = np.dtype(
    # Every spring: its kind, initial stiffness, yield force, position and branch.
    [(name, float) for name in ("kind", "k0", "fy", "u", "f", "k", "lo", "hi", "way", "collapsed")]
    # Masing and slip: a linear spring beside two elements, each elastic from `lower` to `upper`.
    + [("k_linear", float)]
    + [(name, float, (2,)) for name in ("k_element", "reach", "lower", "upper")]
    + [("slack_from", float), ("slack_to", float)]
    # Takeda: the skeleton and the options. It unloads towards the point (−u_aim, −f_aim).
    + [(name, float) for name in ("u_crack", "f_crack", "uy", "k_post", "u_aim", "f_aim")]
    + [("exponent", float), ("inner_loops", float)]
    # What it remembers: the side it loaded, the latest turn, and the force that ends unloading.
    + [(name, float) for name in ("stage", "side", "on_skeleton", "u_turn", "f_turn", "f_end")]
    # The outer peaks as magnitudes, the positive side first, and the slopes of unloading from them.
    + [(name, float, (2,)) for name in ("u_outer", "f_outer", "k_unload")]
    # A stack of inner peaks (u, f), oldest first. Their sides alternate. It must come last.
    + [("depth", np.int64), ("inner", float, (MOST_INNER_PEAKS, 2))],
    align=True,
)
"""All that a spring is and remembers. A new one starts as zeros, and is then given to `start`."""

_BYTES_PER_PEAK = 16
_BYTES_BEFORE_PEAKS = STATE.itemsize - MOST_INNER_PEAKS * _BYTES_PER_PEAK

State: TypeAlias = Any
States: TypeAlias = NDArray[np.void]


@helper
def start(spring: State, rules: Array, stiffness: float, strength: float) -> None:
    """Set up a spring at rest, from a `Spring.rules()`, its initial stiffness and yield force."""
    spring.kind, spring.k0, spring.k, spring.fy = rules[0], stiffness, stiffness, strength
    if spring.kind == TAKEDA:
        crack, yield_stiffness, post_yield, towards_crack = rules[1], rules[2], rules[3], rules[5]
        reach = crack * strength / stiffness
        spring.u_crack, spring.f_crack = reach, crack * strength
        spring.uy = strength / (yield_stiffness * stiffness)
        spring.k_post = post_yield * yield_stiffness * stiffness
        spring.u_aim, spring.f_aim = towards_crack * reach, towards_crack * spring.f_crack
        spring.exponent, spring.inner_loops = rules[4], rules[6]
        for side in range(2):
            spring.u_outer[side], spring.f_outer[side] = reach, spring.f_crack
            spring.k_unload[side] = stiffness
    else:
        second_slope, second_ductility, last_slope = rules[1], rules[2], rules[3]
        reach = strength / stiffness
        spring.k_linear = last_slope * stiffness
        spring.k_element[0] = (1 - second_slope) * stiffness
        spring.k_element[1] = (second_slope - last_slope) * stiffness
        spring.reach[0], spring.reach[1] = reach, second_ductility * reach
        for element in range(2):
            spring.lower[element] = -spring.reach[element]
            spring.upper[element] = spring.reach[element]
    spring.lo, spring.hi = -reach, reach


@inlined
def copy_state(target: State, source: State) -> None:
    """Make one spring equal to another. The stack is mostly empty, and that part is left out."""
    copy_bytes(target, source, _BYTES_BEFORE_PEAKS + source.depth * _BYTES_PER_PEAK)


@inlined
def _branch(spring: State, slope: float, one_end: float, other_end: float, way: float) -> None:
    spring.k, spring.way = slope, way
    spring.lo, spring.hi = min(one_end, other_end), max(one_end, other_end)


@inlined
def _masing(spring: State, way: float) -> None:
    """Bilinear and tri-linear: two elastic-plastic elements, each dragging its elastic range."""
    if spring.k < 0 and way == spring.way:  # the falling branch has reached zero force
        spring.collapsed, spring.f = 1.0, 0.0
        _branch(spring, 0.0, -np.inf, np.inf, 0.0)
        return
    u, lower, upper = spring.u, spring.lower, spring.upper
    slope, lo, hi, one_way = spring.k_linear, -np.inf, np.inf, 0.0
    for element in range(2):
        if u > upper[element]:
            lower[element], upper[element] = u - 2 * spring.reach[element], u
        elif u < lower[element]:
            lower[element], upper[element] = u, u + 2 * spring.reach[element]
        if u == (upper[element] if way > 0 else lower[element]):
            one_way = way
        else:
            slope += spring.k_element[element]
            lo, hi = max(lo, lower[element]), min(hi, upper[element])
    if slope < 0:
        lo, hi = -way * np.inf, u + abs(spring.f / slope) * way
    _branch(spring, slope, lo, hi, one_way)


@inlined
def _slip(spring: State, way: float) -> None:
    """Bilinear-slip: one element, which is slack inside the gap that its yielding has opened."""
    u = spring.u
    if u > spring.upper[0]:
        spring.upper[0], spring.slack_to = u, u - spring.reach[0]
    elif u < spring.lower[0]:
        spring.lower[0], spring.slack_from = u, u + spring.reach[0]
    if u == (spring.upper[0] if way > 0 else spring.lower[0]):
        _branch(spring, spring.k_linear, -np.inf, np.inf, way)
    elif u > spring.slack_to or (u == spring.slack_to and way > 0):
        _branch(spring, spring.k0, spring.slack_to, spring.upper[0], 0.0)
    elif u < spring.slack_from or (u == spring.slack_from and way < 0):
        _branch(spring, spring.k0, spring.lower[0], spring.slack_from, 0.0)
    else:
        _branch(spring, spring.k_linear, spring.slack_from, spring.slack_to, 0.0)


@inlined
def _takeda_unload(spring: State) -> None:
    """Rule 2: head for zero force, on the slope that this side's outer peak sets."""
    u, f, side = spring.u, spring.f, 0 if spring.side > 0 else 1
    if spring.on_skeleton:
        u_peak, f_peak = abs(u), abs(f)
        if u_peak <= spring.uy:
            slope = (f_peak + spring.f_aim) / (u_peak + spring.u_aim)
        else:
            at_yield = (spring.fy + spring.f_aim) / (spring.uy + spring.u_aim)
            slope = max(at_yield * (u_peak / spring.uy) ** -spring.exponent, f_peak / u_peak)
        spring.u_outer[side], spring.f_outer[side], spring.k_unload[side] = u_peak, f_peak, slope
    spring.stage, spring.u_turn, spring.f_turn = UNLOADING, u, f
    spring.f_end = -spring.side * spring.f_crack if _unloads_to_crack(spring, side) else 0.0
    _branch(spring, spring.k_unload[side], u, u - (f - spring.f_end) / spring.k_unload[side], 0.0)


@inlined
def _unloads_to_crack(spring: State, side: int) -> bool:
    """Rule 7: whether this side has yielded before the other has cracked, and unloads steeply."""
    u_peak, slope = spring.u_outer[side], spring.k_unload[side]
    has_crack_point = spring.u_crack < spring.uy * (1 - 1e-12)
    lopsided = u_peak > spring.uy and spring.u_outer[1 - side] == spring.u_crack
    at_zero_force = u_peak - spring.f_outer[side] / slope
    steep = slope * (at_zero_force + spring.uy) > spring.fy
    return bool(spring.on_skeleton and has_crack_point and lopsided and steep)


@inlined
def _takeda_cross(spring: State, way: float) -> None:
    """Rules 5 to 7, where unloading ends: remember the turn, and choose the new side's target."""
    if spring.inner_loops and not spring.on_skeleton:
        if spring.depth == MOST_INNER_PEAKS:  # forget the smallest loop
            spring.depth -= 2
        spring.inner[spring.depth, 0], spring.inner[spring.depth, 1] = spring.u_turn, spring.f_turn
        spring.depth += 1
    spring.on_skeleton, spring.side, spring.f = 0.0, way, spring.f_end
    here, side = way * spring.u, 0 if way > 0 else 1
    u_peak, f_peak = spring.u_outer[side], spring.f_outer[side]
    steeper_to_yield = spring.fy * (u_peak - here) > f_peak * (spring.uy - here)
    if spring.f_end or (spring.depth < 2 and u_peak < spring.uy and steeper_to_yield):
        spring.u_outer[side], spring.f_outer[side] = spring.uy, spring.fy
        spring.k_unload[side] = (spring.fy + spring.f_aim) / (spring.uy + spring.u_aim)


@inlined
def _takeda_load(spring: State, way: float) -> None:
    """Rules 1, 3 and 4: aim at the latest inner peak, else the outer one, else the skeleton."""
    u, f, side = spring.u, spring.f, 0 if way > 0 else 1
    spring.stage = LOADING
    while not spring.on_skeleton:
        depth = spring.depth
        if depth >= 2:
            u_peak, f_peak = spring.inner[depth - 2, 0], spring.inner[depth - 2, 1]
        else:
            u_peak, f_peak = way * spring.u_outer[side], way * spring.f_outer[side]
        if way * (u_peak - u) > 1e-12 * spring.u_crack:
            _branch(spring, max((f_peak - f) / (u_peak - u), 0.0), -way * np.inf, u_peak, way)
            return
        spring.depth, spring.on_skeleton = max(depth - 2, 0), depth < 2
    if way * u < spring.uy * (1 - 1e-12):
        slope = (spring.fy - spring.f_crack) / (spring.uy - spring.u_crack)
        _branch(spring, slope, -way * np.inf, way * spring.uy, way)
    else:
        _branch(spring, spring.k_post, -np.inf, np.inf, way)


@inlined
def _takeda(spring: State, way: float) -> None:
    """The rule numbers are those of docs/methods.md."""
    if spring.stage == LOADING and way != spring.side:
        _takeda_unload(spring)
        return
    if spring.stage == UNCRACKED:
        spring.side, spring.on_skeleton = way, 1.0
    elif spring.stage == UNLOADING and way != spring.side:
        _takeda_cross(spring, way)
    _takeda_load(spring, way)


@helper
def _next_branch(spring: State, way: float) -> None:
    if spring.kind == TAKEDA:
        _takeda(spring, way)
    elif spring.kind == MASING:
        _masing(spring, way)
    else:
        _slip(spring, way)


@inlined
def flexibility(slope: float, inertia: float, viscous: float) -> float:
    """Displacement per unit of `walk`'s load, on a branch of this `slope`."""
    return 1.0 / (inertia + slope + viscous * max(slope, 0.0))


@inlined
def overshoot(u: Vector, du: Vector, lo: Vector, hi: Vector, way: Vector) -> Vector:
    """How far a move du from u would leave a branch, backwards or past an end. Not if ≤ 0."""
    return max(max(lo - (u + du), u + du - hi), 0.0 - du * way)


@inlined
def walk(spring: State, load: float, inertia: float, viscous: float, imposed: bool) -> None:
    """Move a spring until inertia·Δu + Δf + viscous·(Δf on rising branches) equals `load`.

    If `imposed`, move it by the displacement `load` instead.
    """
    way = 1.0 if load > 0 else -1.0
    while way * load > 0:
        if way * spring.way >= 0:
            give = 1.0 if imposed else flexibility(spring.k, inertia, viscous)
            end, du = spring.hi if way > 0 else spring.lo, load * give
            if not way * (spring.u + du - end) > 0:
                spring.u += du
                spring.f += spring.k * du
                return
            du = end - spring.u
            load -= du / give
            spring.u = end
            spring.f += spring.k * du
        _next_branch(spring, way)


@helper
def move(spring: State, du: float) -> None:
    """Move a spring by the displacement `du`."""
    keep_apart()
    walk(spring, du, 0.0, 0.0, True)


@inlined
def rising_part(spring: State, du: float, df: float) -> float:
    """Of the change df in force over a move du, the part made on branches that do not fall."""
    falling = min(spring.k_linear, 0.0)
    return float((df - falling * du) / (1 - falling / spring.k0))


@kernel
def _follow(springs: States, rules: Array, stiffness: float, path: Array, force: Array) -> None:
    spring = springs[0]
    start(spring, rules, stiffness, 1.0)
    for n in range(path.size):
        move(spring, path[n] - spring.u)
        force[n] = spring.f


def follow(rules: Array, stiffness: float, path: Array) -> Array:
    """Forces of one spring of unit yield force, led from rest through the displacements `path`."""
    force = np.empty(path.size)
    _follow(np.zeros(1, STATE), rules, stiffness, path, force)
    return force
