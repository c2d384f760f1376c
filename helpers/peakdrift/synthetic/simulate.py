"""Artificial ground motions: random phases under an envelope, fitted to a design spectrum."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from peakdrift._base import Array, InputError, numbers, one_positive, single
from peakdrift._pool import pooled
from peakdrift.dynamics.elastic import response_spectrum
from peakdrift.motions.design import DesignSpectrum
from peakdrift.motions.record import Record

_SHORTEST, _LONGEST = 0.04, 10.0  # s: the periods that are fitted
_PERIODS = 192
_REPEAT = 300.0  # s: the sum of cosines repeats no sooner, so that long periods get several each
_MOST_SAMPLES = 5_000_000


@dataclass(frozen=True)
class Envelope:
    """Amin and Ang's envelope: (t/rise)² up to `rise`, 1 up to `hold`, then exp(-decay·(t - hold)).

    Attributes
    ----------
    rise : time at which the strong part begins (s)
    hold : time at which it ends (s)
    decay : (1/s)
    length : of the whole motion (s); by default, until the envelope has fallen to 1 %
    """

    rise: float
    hold: float
    decay: float
    length: float

    def __init__(self, rise: float, hold: float, decay: float, length: float | None = None) -> None:
        rise, hold, decay = single("rise", rise), single("hold", hold), single("decay", decay)
        if not 0 <= rise <= hold:
            raise InputError(
                f"rise is {rise:g} and hold {hold:g}, but 0 ≤ rise ≤ hold (s) is needed"
            )
        if decay < 0 or (decay == 0 and length is None):
            raise InputError(f"decay is {decay:g}, but must be above 0 (1/s), or 0 with a length")
        length = hold + np.log(100) / decay if length is None else length
        length = one_positive("length", length, "s")
        if length < hold:
            raise InputError(f"length is {length:g}, but must be at least hold, here {hold:g} s")
        for name, value in (("rise", rise), ("hold", hold), ("decay", decay), ("length", length)):
            object.__setattr__(self, name, value)

    @classmethod
    def level2(cls) -> "Envelope":
        """A long shape of the kind used in Japan for level-2 (very rare) motions: 120 s."""
        return cls(5.0, 35.0, 0.027, 120.0)

    def __call__(self, time: ArrayLike) -> Array:
        """The envelope at `time` (s): at most 1, and 0 before and after the motion."""
        t = numbers("time", time)
        growth = np.minimum(t / self.rise, 1) ** 2 if self.rise else 1.0
        shape = growth * np.exp(-self.decay * np.maximum(t - self.hold, 0))
        return np.where((t >= 0) & (t <= self.length * (1 + 1e-12)), shape, 0.0)


def simulate(
    spectrum: DesignSpectrum,
    envelope: Envelope,
    count: int = 1,
    seed: int | Sequence[int] = 0,
    dt: float = 0.01,
    *,
    passes: int = 16,
) -> list[Record]:
    """`count` motions, sampled every `dt` (s), whose 5 % pseudo-acceleration follows `spectrum`.

    Each is `envelope` times a sum of cosines with random phases. The amplitudes are corrected
    by target over response, at the spectrum's periods from 0.04 s (or 4·dt) to 10 s. The closest
    of `passes` tries is kept, so fewer passes give a looser fit, and 1 gives no correction.

    The ground ends at rest, where it began. `meta["misfit"]` is the root mean square of
    response/target - 1 over those periods: a short envelope fits less closely than a long one.
    At its worst period from 0.1 to 8 s, the mean of five motions is typically 5 % off for 120 s of
    strong motion, 6 % for 40 s and 10 % for 10 s. More motions bring it closer.

    The phases of motion k depend on `seed` and k, not on `count`. For sets that are independent of
    each other, give seeds such as (7, 1) and (7, 2). As in NumPy, (7, 0) is the same seed as 7.
    """
    if not isinstance(spectrum, DesignSpectrum):
        raise InputError(f"spectrum must be a DesignSpectrum, got {spectrum!r:.60}")
    if not isinstance(envelope, Envelope):
        raise InputError(
            f"envelope must be an Envelope, such as Envelope.level2(), got {envelope!r:.60}"
        )
    for name, value in (("count", count), ("passes", passes)):
        if not _whole(value) or value < 1:
            raise InputError(f"{name} is {value!r}, but must be a whole number from 1 up")
    words = list(seed) if isinstance(seed, Sequence) else [seed]
    if not words or not all(_whole(word) and word >= 0 for word in words):
        raise InputError(f"seed is {seed!r}, but must be a whole number from 0 up, or several")
    fit = _Fit(spectrum, envelope, one_positive("dt", dt, "s"))

    def motion(k: int) -> Record:
        stream = np.random.default_rng(np.random.SeedSequence(words, spawn_key=(k,)))
        acc, misfit = fit(2 * np.pi * stream.random(fit.frequency.size), passes)
        return Record(acc, dt, f"simulated {k + 1}", {"target": spectrum.name, "misfit": misfit})

    return pooled(motion, range(count), "motions")


def _whole(value: object) -> bool:
    return isinstance(value, int | np.integer) and not isinstance(value, bool)


class _Fit:
    """What the motions of one set share. Calling it fits one."""

    def __init__(self, spectrum: DesignSpectrum, envelope: Envelope, dt: float) -> None:
        first, last = spectrum.period_range
        low, high = max(first, _SHORTEST, 4 * dt), min(last, _LONGEST)
        if low >= high:
            raise InputError(
                f"spectrum {spectrum.name!r} covers {first:g} to {last:g} s, but with dt {dt:g} s "
                f"motions are fitted from {max(_SHORTEST, 4 * dt):g} to {_LONGEST:g} s: "
                "extend the table or shorten dt"
            )
        span = max(envelope.length, _REPEAT)
        if span / dt > _MOST_SAMPLES:
            raise InputError(f"dt is {dt:g}, but must be at least {span / _MOST_SAMPLES:g} s here")
        time = np.arange(int(envelope.length / dt + 1e-6) + 1, dtype=np.float64) * dt
        self.dt, self.shape = dt, envelope(time)
        if np.count_nonzero(self.shape > 0.01) < 20:
            raise InputError(f"{envelope} lasts under 20 steps of {dt:g} s: lengthen it")
        self.periods = np.geomspace(low, high, _PERIODS)
        self.target = spectrum.psa(self.periods)
        self.frequency = np.fft.rfftfreq(2 ** int(np.ceil(np.log2(span / dt + 1))), dt)[1:]
        # A resonant response grows as √(frequency · density). Beyond the fit, the amplitudes fade.
        period = 1 / self.frequency
        inside = np.clip(period, low, high)
        fading = np.minimum(period / inside, inside / period) ** 2
        self.start = spectrum.psa(inside) * np.sqrt(inside) * fading
        self.trends = self.shape * np.array([np.ones_like(time), time / time[-1]])
        ends = _end_weights(time)
        self.trend_weights = np.linalg.solve(ends @ self.trends.T, ends)

    def __call__(self, phases: Array, passes: int) -> tuple[Array, float]:
        """The acceleration (m/s²) with these phases, and its misfit."""
        terms = self.start * np.exp(1j * phases)
        wanted, known = -np.log(self.frequency), np.log(self.periods)
        best = np.zeros(self.shape.size), np.inf
        for _ in range(passes):
            acc = self._at_rest(self.shape * np.fft.irfft(np.append(0, terms))[: self.shape.size])
            ratio = response_spectrum(Record(acc, self.dt), self.periods).psa / self.target
            terms /= np.interp(wanted, known, ratio)
            # Under a short envelope neighbouring periods interfere, so a pass can undo the last.
            if (misfit := float(ratio.std() / ratio.mean())) < best[1]:
                best = acc / ratio.mean(), misfit
        return best

    def _at_rest(self, acc: Array) -> Array:
        """Take away the envelope times the straight line that leaves the ground where it began."""
        level, slope = np.vecdot(self.trend_weights, acc)
        return acc - level * self.trends[0] - slope * self.trends[1]


def _end_weights(time: Array) -> Array:
    """What each sample adds to the last velocity and to the last displacement, as two rows.

    The acceleration is straight between samples, as in `Record.velocity`.
    """
    dt = time[1]
    velocity = np.full(time.size, dt)
    velocity[[0, -1]] = dt / 2
    time_left = time[-1] - time
    time_left[[0, -1]] += -dt / 3, dt / 3  # to the centroids of the two half triangles
    return np.array([velocity, velocity * time_left])
