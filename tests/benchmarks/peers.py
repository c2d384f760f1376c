"""Our public functions beside other programs: real records, one thread, CPU time, same answers."""

import contextlib
import functools
import math
from collections.abc import Callable
from dataclasses import dataclass

import gmspy
import numba
import numpy as np
import openseespy.opensees as ops
from gmspy._const_duct_spec import sdf_response
from sgsim.motion import signal as sgsim
from tests import opensees
from tests.benchmarks import jobs, older
from tests.benchmarks.timing import duration, missed, rounded, table_row, threads, timed

import peakdrift as pk

ROUNDS = 15  # other work on the machine only ever adds time, so the least of many rounds counts
SLOW = 1  # s: a peer that takes longer runs twice, of which the first time may include compiling


def sgsim_spectra():
    return np.array(
        [sgsim.response_spectra(r.dt, r.acc.copy(), jobs.SPECTRUM_PERIODS) for r in jobs.records()]
    )


def gmspy_spectra():
    each = [gmspy.elas_resp_spec(r.dt, r.acc, jobs.SPECTRUM_PERIODS) for r in jobs.records()]
    return np.array(each)[..., :1:-1].swapaxes(1, 2)


def resolved(spectra):
    """The periods of 20 samples or more. Below that the peers' steps are too coarse to compare."""
    long_enough = np.array([[20 * r.dt] for r in jobs.records()]) <= jobs.SPECTRUM_PERIODS
    return spectra.swapaxes(1, 2)[long_enough]


def gmspy_bilinear(record, period, strength):
    k = (2 * np.pi / period) ** 2
    return sdf_response(1.0, 0.05, k, strength * pk.G, 0.02, record.acc, record.dt)[0]


def opensees_takeda(record, period, strength):
    return opensees.peaks(ops, record, opensees.oscillator(opensees.PLAIN_TAKEDA, period, strength))


def some_of_the_batch(peer, every):
    """The peer's peaks for one oscillator in `every` × `every` of our 32 × 32."""
    some = [(t, c) for t in jobs.PERIODS[::every, 0] for c in jobs.STRENGTHS[::every]]
    return np.array([[peer(record, *case) for case in some] for record in jobs.fine()]).ravel()


def gmspy_ductility():
    periods = jobs.DUCTILITY_PERIODS
    found = np.array([gmspy.const_duct_spec(r.dt, r.acc, periods, mu=4) for r in jobs.fine()])
    return found[..., 3] * (2 * np.pi / periods) ** 2 / pk.G


def opensees_building(modes=None):
    return np.array([opensees.peaks(ops, r, jobs.tower(), modes=modes) for r in jobs.records()])


def sgsim_histories():
    each = (sgsim.sdof_response(r.dt, r.acc.copy(), np.array([0.5])) for r in jobs.fine())
    return np.array([np.abs(history[0]).max() for history in each])


@dataclass
class Race:
    """A row of the table. Times are divided by `per`. The peer does `share` of our work, and
    `part` picks that from our answers. `both` picks from both answers what can be compared.
    """

    title: str
    job: str
    peer_name: str = ""
    peer: Callable | None = None
    goal: float = 0
    goal_over_older: float = 0
    older_job: str | None = None  # what stands in for a job that an older version lacks
    per: float = 1
    share: float = 1
    part: Callable = np.asarray
    both: Callable = np.asarray
    allowed_gap: float = 1  # %


def races():
    steps = 32 * 32 * sum(record.acc.size for record in jobs.fine())
    spectra = "Sd, Sv and Sa at 200 periods, 100 records"
    tower = "11-storey Takeda building, 100 records"

    def batch(title, job, peer_name, peer, every, goal):
        run = functools.partial(some_of_the_batch, peer, every)
        picked = {"share": every**-2, "part": lambda peaks: peaks[:, ::every, ::every].ravel()}
        title = f"1,024 {title} oscillators, each step"
        return Race(title, job, peer_name, run, goal, per=steps, **picked)

    return [
        Race(spectra, "spectra", "sgsim", sgsim_spectra, 10, both=resolved, allowed_gap=2),
        Race(spectra, "spectra", "gmspy", gmspy_spectra, both=resolved),
        batch("bilinear", "bilinear", "gmspy", gmspy_bilinear, 4, 20),
        Race(
            "Constant ductility at 50 periods, 10 records",
            *("ductility", "gmspy", gmspy_ductility, 3),
            allowed_gap=2,
        ),
        batch("Takeda", "takeda", "OpenSeesPy", opensees_takeda, 16, 150),
        Race(tower, "building", "OpenSeesPy", opensees_building, 200, 3),
        Race(
            "The same with Rayleigh damping",
            *("rayleigh", "OpenSeesPy", lambda: opensees_building((1, 3)), 200, 3),
            older_job="building",
        ),
        Race(
            "The same with a crack point, default damping and step", "cracking", goal_over_older=3
        ),
        Race("One elastic history", "elastic history", "sgsim", sgsim_histories, per=10),
        Race(
            "One bilinear history",
            *("bilinear history", "gmspy"),
            lambda: np.array([gmspy_bilinear(record, 0.5, 0.15) for record in jobs.fine()]),
            per=10,
        ),
    ]


def take_turns(runners):
    """The result and the best time of each runner, which gives a result and a time."""
    results, best = {}, dict.fromkeys(runners, math.inf)
    for turn in range(ROUNDS):
        for name, run in runners.items():
            if name != "peer" or turn < 2 or best[name] < SLOW:
                results[name], seconds = run()
                best[name] = min(best[name], seconds)
    return results, best


def gap(ours, theirs):
    """The 95th percentile of the relative gaps between two answers (%)."""
    return 100 * np.percentile(np.abs(ours / theirs - 1), 95)


def ratio(value, goal):
    """The cell for a speed ratio, and whether it meets its goal."""
    return f"{rounded(value)}×" + (
        f" (goal {goal:g}{missed(value >= goal)})" if goal else ""
    ), value >= goal


@dataclass
class Result:
    cells: list
    met: bool

    def __str__(self):
        return table_row(*self.cells)


def result(race, run_older):
    runners = {"ours": lambda: timed(jobs.JOBS[race.job])}
    if race.peer:
        runners["peer"] = lambda: timed(race.peer)
    if run_older:
        runners["older"] = lambda: run_older(race.older_job or race.job)
    answers, best = take_turns(runners)
    cells, met = [race.title, duration(best["ours"] / race.per), race.peer_name], True
    if race.peer:
        theirs = best["peer"] / race.share
        text, fast = ratio(theirs / best["ours"], race.goal)
        apart = gap(race.both(race.part(answers["ours"])), race.both(answers["peer"]))
        same = apart <= race.allowed_gap
        within = f"{max(apart, 0.01):.1g} %{missed(same)}"
        cells, met = [*cells, duration(theirs / race.per), text, within], fast and same
    else:
        cells += ["", "", ""]
    if run_older:
        text, fast = ratio(best["older"] / best["ours"], race.goal_over_older)
        same = bool(race.older_job) or gap(answers["ours"], answers["older"]) < 0.01
        cells, met = [*cells, text + ("" if same else ", OTHER ANSWERS")], met and fast and same
    return Result(cells, met)


def heading(against=None):
    names = ["Job", "Ours", "Peer", "Theirs", "Speed-up", "95 % of answers within"]
    names += [f"Speed-up over {against}"] if against else []
    return table_row(*names) + "\n|---|--:|---|" + "--:|" * (len(names) - 3)


def measure(against=None):
    numba.set_num_threads(1)  # sgsim and gmspy would use every core
    with threads(1), older.runner(against) if against else contextlib.nullcontext() as run_older:
        for race in races():
            yield result(race, run_older)
