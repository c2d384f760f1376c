"""Springs that the reader writes. Each rule costs a compilation, so tests share them."""

import math
import pickle
import sys
from types import ModuleType

import numba
import numpy as np
import pytest
from scipy.integrate import solve_ivp

import peakdrift as pk

PERIODS, STRENGTHS = np.geomspace(0.25, 2, 6)[:, None], np.array([0.05, 0.1, 0.3])
HARDENING = 0.05


def clipped(x, limit):
    return min(max(x, -limit), limit)


def bilinear(ductility, state):
    elastic = clipped(ductility - state[-1], 1.0)
    state[-1] = ductility - elastic
    return HARDENING * ductility + (1 - HARDENING) * elastic


def smooth(ductility, state, slope=0.5):
    return slope * math.tanh(ductility) + 0.1 * ductility


def faulty(ductility, state):
    """Linear until it yields. Its fault is then chosen by the size of its state."""
    if abs(ductility) < 1:
        return ductility
    fault = state.size
    if fault == 1:
        return state[1]
    if fault == 2:
        return state[-3]
    if fault == 3:
        return math.sqrt(-1.0)
    if fault == 4:
        return ductility / state[0]
    if fault == 5:
        raise ValueError("it broke")
    if fault == 6:
        state[0] = math.nan
        return ductility
    return ductility + 1e4 * (ductility - np.sign(ductility))


def defined(code, **known):
    """The namespace of a notebook in which `code` has run."""
    cell = {"__name__": "__main__", "numba": numba, **known}
    exec(code, cell)
    return cell


@pytest.fixture(scope="module")
def some(records):
    return list(records.values())[::17]


@pytest.fixture(scope="module")
def spring():
    return pk.CustomSpring(bilinear, 1)


@pytest.mark.parametrize("model", ["initial", "tangent"])
def test_a_bilinear_rule_responds_as_bilinear(some, spring, model):
    springs = np.array([spring, pk.Bilinear(HARDENING), spring])[:, None, None]
    found = pk.respond(some, springs, PERIODS, STRENGTHS, 0.05, model)
    assert found.ductility.max() > 20
    for extreme in (found.positive, found.negative):
        np.testing.assert_allclose(extreme[:, 0], extreme[:, 1], rtol=1e-4)
        np.testing.assert_array_equal(extreme[:, 0], extreme[:, 2])
    residual = found.residual / found.peak
    np.testing.assert_allclose(residual[:, 0], residual[:, 1], atol=1e-3)


def test_a_bilinear_rule_needs_the_strength_of_bilinear(some, spring):
    ours, built_in = (
        pk.constant_ductility(some[:2], each, PERIODS, [1, 2, 6])
        for each in (spring, pk.Bilinear(HARDENING))
    )
    np.testing.assert_allclose(ours.strength, built_in.strength, rtol=0.01)
    np.testing.assert_allclose(ours.elastic_strength, built_in.elastic_strength)


def test_a_bilinear_rule_has_the_history_and_the_loops_of_bilinear(some, spring):
    built_in = pk.Bilinear(HARDENING)
    ours, expected = (pk.time_history(some[0], each, 0.5, 0.1) for each in (spring, built_in))
    for name in ("time", "displacement", "velocity", "acceleration", "force"):
        column = getattr(expected, name)
        np.testing.assert_allclose(getattr(ours, name), column, atol=1e-4 * np.abs(column).max())
    path = np.random.default_rng(0).normal(0, 3, 50)
    np.testing.assert_allclose(spring.force(path), built_in.force(path))
    np.testing.assert_allclose(spring.skeleton([[-4, 0.5]]), built_in.skeleton([[-4, 0.5]]))


def test_a_smooth_rule_against_an_ode_solver(some):
    spring, short = pk.CustomSpring(smooth, 0), pk.Record(some[0].acc[:900], some[0].dt)
    omega, fy = 2 * np.pi / 0.6, 0.1 * pk.G

    def rates(t, y):
        force = fy * smooth(y[0] * omega**2 / fy, None)
        return y[1], -np.interp(t, short.time, short.acc) - force - 0.1 * omega * y[1]

    expected = solve_ivp(rates, (0, short.duration), [0, 0], max_step=short.dt, rtol=1e-6).y[0]
    found = pk.respond(short, spring, 0.6, 0.1)
    assert found.ductility > 2
    assert found.peak == pytest.approx(np.abs(expected).max(), rel=0.003)

    # It is never linear, and may need more than the elastic strength.
    needed = pk.constant_ductility(short, spring, PERIODS, [1, 3])
    assert (needed.strength > needed.elastic_strength).any()
    again = pk.respond(short, spring, PERIODS, needed.strength).ductility
    np.testing.assert_allclose(again, np.tile([1, 3], (6, 1)), rtol=0.002)


def test_an_edited_global_takes_effect_and_a_result_keeps_its_rule(some, spring, monkeypatch):
    before = pk.respond(some[0], spring, 0.5, 0.1)
    expected = pk.respond(some[0], pk.Bilinear(HARDENING), 0.5, 0.1).residual
    monkeypatch.setitem(globals(), "HARDENING", -0.1)
    assert spring.force([3]) == pytest.approx([0.8])
    assert before.residual == pytest.approx(expected, rel=1e-3)

    falls = pk.respond(some[0], [[spring], [pk.Bilinear(-0.1)]], 0.5, [0.02, 1.5])
    assert falls.collapsed.tolist() == [[True, False]] * 2 and np.isinf(falls.residual[0, 0])
    history = pk.time_history(some[0], spring, 0.5, 0.02)
    assert history.collapsed and history.time[-1] < some[0].duration


def test_an_edited_helper_array_or_module_takes_effect():
    own = ModuleType("own")
    exec("def half(x): return x / 2", vars(own))
    cell = defined(
        "@numba.njit\ndef scale(x): return table[0] * x\n"
        "def rule(ductility, state): return own.half(scale(ductility))",
        own=own,
        table=np.ones(1),
    )
    assert cell["scale"](1.0) == 1  # numba's own copy of this helper is stale from here on
    spring = pk.CustomSpring(cell["rule"], 0)
    assert spring.force([1]) == [0.5]
    cell["table"][0] = 3
    assert spring.force([1]) == [1.5]
    exec("def half(x): return x / 4", vars(own))
    assert spring.force([1]) == [0.75]


def test_a_sweep_reuses_its_chunks_until_the_rule_changes(some, spring, tmp_path, monkeypatch):
    def swept():
        job = lambda period: pk.respond(some[0], spring, period, 0.1).peak  # noqa: E731
        return pk.sweep(job, [0.5, 1.0], checkpoint_dir=tmp_path), len(list(tmp_path.rglob("*")))

    first = swept()
    assert swept() == first
    monkeypatch.setitem(globals(), "HARDENING", -0.1)
    assert swept()[0] != first[0]


def test_a_spring_from_a_cell_travels_to_another_process(spring, monkeypatch):
    cloudpickle = pytest.importorskip("cloudpickle")  # as Dask sends it
    monkeypatch.delitem(sys.modules, __name__, raising=False)
    arrived = pickle.loads(cloudpickle.dumps(spring))
    assert arrived.rule is not bilinear
    assert arrived.force([3, 0]).tolist() == spring.force([3, 0]).tolist()


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        (1, "IndexError at ductility -?1.* past its state, whose state_size is 1"),
        (2, "IndexError.* past its state"),
        (3, "gave the force NaN at ductility -?1"),
        (4, "ZeroDivisionError"),
        (5, "ValueError.*it broke"),
        (6, "put NaN in its state"),
        (7, "too stiff for the time step of 0.005 s.*Give a time_step below"),
    ],
)
def test_a_faulty_rule_is_named(some, fault, message):
    spring = pk.CustomSpring(faulty, fault)
    calls = [
        lambda: pk.respond(some, spring, 1, [0.05, 5]),
        lambda: pk.time_history(some[0], spring, 1, 0.05),
        lambda: pk.constant_ductility(some[0], spring, 1, 4),
        lambda: spring.force([0.5, 1.5]),
    ]
    for call in calls[:3] if fault == 7 else calls:
        with pytest.raises(pk.InputError, match=f"rule 'faulty' of a CustomSpring.*{message}"):
            call()


def test_a_stiff_rule_runs_at_a_step_that_suits_it(some):
    spring = pk.CustomSpring(faulty, 7)
    assert 1 < pk.respond(some[0], spring, 1, 0.05, time_step=2e-4).ductility < 2


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("return options['k'] * x", "(?s)does not compile.*'options'"),
        ("return x, x", "does not compile. It must return one number"),
        ("return rule(x, state)", "do not call themselves"),
        ("state = state + 1; return x", r"assigns to state itself.*state\[0\] ="),
        ("force, state = divmod(x, 2); return force", "assigns to state itself"),
        ("if x > 0: force = x\n    return force", "fails at ductility -.*'force'"),
    ],
)
def test_a_rule_that_cannot_work_is_refused_at_once(body, message):
    rule = defined(f"def rule(x, state):\n    {body}", options={"k": 1})["rule"]
    with pytest.raises(pk.InputError, match=message):
        pk.CustomSpring(rule, 1)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda r, s: pk.CustomSpring("bilinear", 1), "must be a plain function"),
        (lambda r, s: pk.CustomSpring(lambda x: x, 1), "two arguments"),
        (lambda r, s: pk.CustomSpring(bilinear, 1.5), "state_size is 1.5"),
        (lambda r, s: pk.CustomSpring(bilinear, -1), "state_size is -1"),
        (lambda r, s: pk.respond(r, bilinear, 1, 0.1), r"CustomSpring\(rule, state_size\)"),
        (lambda r, s: pk.ShearBuilding(1, 3, 1, 0.01, s), "ShearBuilding cannot take CustomSpring"),
        (lambda r, s: pk.time_history(r, s, 1, 0.1, integrator="wilson"), "wilson.*CustomSpring"),
        (lambda r, s: pk.residual_spectrum(r, s, 1, 4), "residual_spectrum cannot take Custom"),
        (lambda r, s: pk.estimate(r, s, 1, 0.1, "equal_energy"), "CustomSpring"),
    ],
)
def test_what_is_refused(some, spring, make, message):
    with pytest.raises(pk.InputError, match=message):
        make(some[0], spring)


def test_a_slice_past_the_state_is_not_cut_short():
    def remembers(ductility, state):
        force = clipped(ductility - state[1:2].sum(), 1.0)
        state[1:2] = ductility - force
        return force

    with pytest.raises(pk.InputError, match=r"'remembers'.*past its state with the slice \[1:2\]"):
        pk.CustomSpring(remembers, 1)
