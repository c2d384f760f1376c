"""Hysteresis models. A spring holds only the shape of its loops; period and strength come later."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from peakdrift._base import Array, InputError, choice, numbers, single
from peakdrift.dynamics import _hysteresis


class Spring(ABC):
    """What all springs offer. Displacement is in yield displacements, force in yield forces."""

    post_yield: float
    yield_stiffness: float = 1.0
    """Secant stiffness at yield over initial stiffness."""

    @abstractmethod
    def rules(self) -> tuple[float, ...]:
        """The seven numbers that describe the spring to the compiled kernels."""

    @property
    def linear_limit(self) -> float:
        """Ductility up to which the spring is linear."""
        return 1.0

    @property
    def collapse_ductility(self) -> float:
        """Ductility at which a falling skeleton reaches zero force; infinite if it never does."""
        return 1 - 1 / self.post_yield if self.post_yield < 0 else math.inf

    def skeleton(self, ductility: ArrayLike) -> Array:
        """Force over yield force when pushed from rest straight to each `ductility`."""
        mu = np.asarray(ductility, dtype=float)
        return np.sign(mu) * self._envelope(np.abs(mu))

    def _envelope(self, mu: Array) -> Array:
        return np.where(mu < 1, mu, np.maximum(1 + self.post_yield * (mu - 1), 0))

    def force(self, path: ArrayLike) -> Array:
        """Force over yield force at each ductility of `path`, visited in turn from rest.

        For a built-in spring it does not depend on how finely the path is cut, and is 0 after
        collapse. The rule of a CustomSpring is called once for each point.
        """
        points = numbers("path", path)
        if points.ndim != 1:
            raise InputError(f"path has shape {points.shape}, but must be one row of ductilities")
        return self._follow(points)

    def _follow(self, path: Array) -> Array:
        return _hysteresis.follow(
            np.array(self.rules(), dtype=float), 1 / self.yield_stiffness, path
        )

    def _check(self, name: str, interval: str, meaning: str) -> None:
        """Require the field `name` to lie in an `interval` written like "[0, 1)"."""
        value = single(name, getattr(self, name))
        low, high = map(float, interval[1:-1].split(","))
        on_closed_end = (value == low and interval[0] == "[") or (
            value == high and interval[-1] == "]"
        )
        if not (low < value < high or on_closed_end):
            raise InputError(f"{name} is {value:g}, but must lie in {interval}: it is {meaning}")
        object.__setattr__(self, name, value)


_POST_YIELD = "the slope after yield over the (secant) stiffness at yield"


@dataclass(frozen=True)
class Bilinear(Spring):
    """Kinematic hardening, as in steel.

    post_yield : slope after yield over initial slope. If negative, the spring collapses at the
        ductility 1 − 1/post_yield, where its force has fallen to zero.
    """

    post_yield: float = 0.0

    def __post_init__(self) -> None:
        self._check("post_yield", "(-1, 1]", _POST_YIELD)

    def rules(self) -> tuple[float, ...]:
        return _hysteresis.MASING, self.post_yield, math.inf, self.post_yield, 0, 0, 0


@dataclass(frozen=True)
class Slip(Spring):
    """Bilinear-slip, as in braces or anchor bolts that go slack once stretched.

    A linear spring of stiffness `post_yield` (over the initial stiffness) acts beside an
    elastic-plastic one that carries nothing inside the gap that its yielding has opened.
    """

    post_yield: float = 0.0

    def __post_init__(self) -> None:
        self._check("post_yield", "[0, 1]", _POST_YIELD)

    def rules(self) -> tuple[float, ...]:
        return _hysteresis.SLIP, self.post_yield, math.inf, self.post_yield, 0, 0, 0


@dataclass(frozen=True)
class Trilinear(Spring):
    """Two yield points and Masing's rule, as in a frame with yielding dampers.

    Strength and ductility refer to the first yield point.

    post_yield : second slope over initial slope
    second_yield : force at the second yield point over force at the first
    third_slope : third slope over second slope
    """

    post_yield: float = 0.3
    second_yield: float = 1.5
    third_slope: float = 0.0

    def __post_init__(self) -> None:
        self._check("post_yield", "[0, 1]", _POST_YIELD)
        self._check("second_yield", "[1, inf)", "the second yield force over the first")
        self._check("third_slope", "[0, 1]", "the third slope over the second")

    @property
    def second_ductility(self) -> float:
        """Ductility at the second yield point; infinite if the second slope is flat."""
        return 1 + (self.second_yield - 1) / self.post_yield if self.post_yield else math.inf

    def rules(self) -> tuple[float, ...]:
        last = self.post_yield * self.third_slope
        return _hysteresis.MASING, self.post_yield, self.second_ductility, last, 0, 0, 0

    def _envelope(self, mu: Array) -> Array:
        beyond = np.maximum(mu - self.second_ductility, 0)
        return super()._envelope(mu) - self.post_yield * (1 - self.third_slope) * beyond


@dataclass(frozen=True)
class Takeda(Spring):
    """Takeda's degrading tri-linear model of reinforced concrete; docs/methods.md has its rules.

    crack : crack force over yield force
    yield_stiffness : secant stiffness at yield over initial stiffness. With this and `crack`
        both 1 there is no crack point.
    post_yield : slope after yield over secant stiffness at yield
    unloading : exponent η; after yield the unloading slope falls as ductility^−η
    unload_towards : before yield, unload towards the opposite "crack" point or the "origin".
        The same line from the yield point is the slope that η then reduces.
    inner_loops : whether reloading first aims at the peaks of earlier small loops
    """

    crack: float = 1 / 3
    yield_stiffness: float = 0.3
    post_yield: float = 1 / 30
    unloading: float = 0.4
    unload_towards: str = "crack"
    inner_loops: bool = True

    def __post_init__(self) -> None:
        self._check(
            "crack", "(0, 1]", "crack over yield force (1, with yield_stiffness=1, for none)"
        )
        self._check("yield_stiffness", "(0, 1]", "secant stiffness at yield over initial stiffness")
        self._check("post_yield", "[0, 1)", _POST_YIELD)
        self._check("unloading", "[0, 1]", "the exponent η in ductility^−η")
        choice("unload_towards", self.unload_towards, ("crack", "origin"))
        if self.inner_loops not in (True, False):
            raise InputError(f"inner_loops is {self.inner_loops!r}, but must be True or False")

    @property
    def linear_limit(self) -> float:
        return self.crack * self.yield_stiffness

    def rules(self) -> tuple[float, ...]:
        shape = self.crack, self.yield_stiffness, self.post_yield, self.unloading
        return _hysteresis.TAKEDA, *shape, self.unload_towards == "crack", self.inner_loops

    def _envelope(self, mu: Array) -> Array:
        to_yield = np.interp(mu, [0, self.linear_limit, 1], [0, self.crack, 1])
        return to_yield + self.post_yield * np.maximum(mu - 1, 0)


KINDS: dict[str, type[Spring]] = {
    "takeda": Takeda,
    "bilinear": Bilinear,
    "slip": Slip,
    "trilinear": Trilinear,
}
"""The built-in springs, by the names that parameters and tables of coefficients use.

The rows of `methods/accuracy.py` are in this order.
"""


def kind_of(spring: Spring) -> str:
    """The name in KINDS of a built-in spring."""
    return next(name for name, kind in KINDS.items() if isinstance(spring, kind))


def one_spring(spring: object) -> Spring:
    """`spring` itself, if it is a Spring."""
    if not isinstance(spring, Spring):
        raise InputError(
            f"spring is {spring!r:.60}, but must be Bilinear(), Slip(), Trilinear(), Takeda() "
            "or CustomSpring(rule, state_size)"
        )
    return spring
