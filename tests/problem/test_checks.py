"""Each slip is named with its mend, and sound input gets no warning."""

import numpy as np
import pytest
from tests.problem.buildings import FIVE_STOREYS, IRREGULAR, REGULAR

import peakdrift as pk
from peakdrift.problem import Parameters, Structure
from peakdrift.problem.checks.doubt import Level
from peakdrift.problem.checks.structure import structure_doubts

BY_AI = FIVE_STOREYS | {"strengths": None, "base_shear": 0.15}
BY_STIFFNESS = BY_AI | {"yield_drifts": None, "stiffnesses": [17e4, 19e4, 16e4, 12e4, 7e4]}
BY_PERIOD = BY_AI | {"yield_drifts": None, "base_shear": 0.3, "first_period": 0.5}


def warnings_on(values):
    """The warnings on a structure, which take no time history."""
    given = Parameters(**values)
    doubts = structure_doubts(given, Structure.of(given))
    return [doubt.text for doubt in doubts if doubt.level < Level.NOTE]


def times(values, name, factor):
    return values | {name: np.multiply(values[name], factor)}


def upside_down(values, *names):
    return values | {name: values[name][::-1] for name in names}


@pytest.mark.parametrize("name", REGULAR)
def test_a_regular_building_gets_no_warning_however_it_is_given(name):
    assert [warnings_on(way) for way in REGULAR[name]] == [[]] * 6


@pytest.mark.parametrize("name", IRREGULAR)
def test_an_irregular_building_gets_no_warning(name):
    assert warnings_on(IRREGULAR[name]) == []


@pytest.mark.parametrize(
    "values",
    [
        {},
        {"period": 0.05},
        {"period": 3},
        {"period": 2, "strength": 0.3},
        {"period": 4, "strength": 0.1, "post_yield": 0.1, "damping": 0.25},
        {"period": 6, "strength": 0.05, "height": 150, "damping": 0.01},
        {"period": 0.15, "strength": 1.5, "height": 2.5, "spring": "takeda"},
        {"period": 0.6, "height": 30, "damping": 0},
        {"strength": "500 %", "post_yield": "100 %", "drift_limit": "15 %"},
    ],
)
def test_a_sound_oscillator_gets_no_warning(values):
    assert warnings_on(values) == []


STRUCTURE_SLIPS = {
    "weights in tonnes": (times(FIVE_STOREYS, "weights", 1 / pk.G), "in tonnes"),
    "tonnes beside stiffnesses": (times(BY_STIFFNESS, "weights", 1 / pk.G), "in tonnes"),
    "weights in kg": (times(FIVE_STOREYS, "weights", 1e3 / pk.G), "in kg"),
    "all forces in N": (times(times(FIVE_STOREYS, "weights", 1e3), "strengths", 1e3), "in N"),
    "strengths in tf": (times(FIVE_STOREYS, "strengths", 1 / pk.G), "in tonnes-force"),
    "strengths in N": (times(FIVE_STOREYS, "strengths", 1e3), "strengths are in N"),
    "the total weight": (FIVE_STOREYS | {"weights": 29020}, "weights is the total"),
    "the total height": (FIVE_STOREYS | {"heights": 18.8}, "heights is the total"),
    "cumulative weights": (BY_AI | {"weights": [29020, 22940, 16860, 10780, 4700]}, "6080, 4700]"),
    "base shear in per cent": (BY_AI | {"base_shear": 15}, '"15 %"'),
    "yield drift in per cent": (BY_AI | {"yield_drifts": 0.15}, '"0.15 %"'),
    "per cent twice": (BY_AI | {"yield_drifts": "0.006 %"}, "which is very small"),
    "elevations": (BY_AI | {"heights": [4.4, 8, 11.6, 15.2, 18.8]}, "[4.4, 3.6, 3.6, 3.6, 3.6]"),
    "elevations from the roof": (BY_AI | {"heights": [18.8, 15.2, 11.6, 8, 4.4]}, "elevations"),
    "two elevations": (BY_AI | {"weights": 900, "heights": [3.5, 6.5]}, "[3.5, 3]"),
    "heights in feet": (BY_AI | {"heights": [14, 12, 12, 12, 12]}, '"14 ft"'),
    "strengths reversed": (upside_down(FIVE_STOREYS, "strengths"), "from the roof down"),
    "stiffnesses reversed": (upside_down(BY_STIFFNESS, "stiffnesses"), "stiffnesses [70000"),
    "weights reversed": (upside_down(BY_AI, "weights"), "lightest floor comes first"),
    "all reversed": (upside_down(BY_AI, "weights", "heights"), "tallest storey last"),
    "stiffnesses in kN/cm": (times(BY_STIFFNESS, "stiffnesses", 0.1**1.3), "is very long"),
    "a frequency": (BY_PERIOD | {"first_period": 2}, "frequency in Hz, give 1/2"),
    "a lost digit": (BY_AI | {"weights": [6080, 6080, 608, 6080, 4700]}, "storey 3 has 608"),
    "strength in per cent": ({"strength": 30}, '"30 %"'),
    "strength divided twice": ({"strength": "0.3 %"}, "only 0.3 %"),
    "an oscillator's frequency": ({"period": 2.5, "strength": 0.4}, "give 1/2.5"),
    "height in cm": ({"height": 700}, '"700 cm"'),
    "damping in per cent": ({"damping": 0.5}, '"0.5 %"'),
    "damping divided twice": ({"damping": "0.05 %"}, "only 0.05 %"),
    "hardening in per cent": ({"post_yield": 1}, '"1 %"'),
    "limit in per cent": ({"drift_limit": 0.15}, '"0.15 %"'),
    "limit divided twice": ({"drift_limit": "0.02 %"}, "only 0.02 %"),
}


@pytest.mark.parametrize(("values", "mend"), STRUCTURE_SLIPS.values(), ids=STRUCTURE_SLIPS)
def test_a_slip_in_the_structure_gets_one_warning(values, mend):
    (warning,) = warnings_on(values)
    assert mend in warning


def test_one_slip_does_not_hide_another():
    first, second = warnings_on(BY_AI | {"heights": [4.4, 8, 11.6, 15.2, 18.8], "base_shear": 15})
    assert "elevations" in first and '"15 %"' in second


@pytest.mark.parametrize(
    "name", ["a steel frame", "a light roof", "a concrete frame", "a tall steel frame"]
)
def test_tonnes_are_caught_in_low_and_tall_buildings(name):
    by_strengths = REGULAR[name][3]
    assert "in tonnes" in warnings_on(times(by_strengths, "weights", 1 / pk.G))[0]


SIMULATED = {"motion_count": 1, "envelope": [1, 4, 0.6]}
TO_SPECTRUM = {"scaling": "spectrum"}


@pytest.mark.parametrize(
    ("values", "mend"),
    [
        ({"pga": 0.4}, '"0.4 g"'),
        ({"pga": 40}, '"40 gal"'),
        ({"pgv": 50}, '"50 cm/s"'),
        ({"sa": 8}, '"8 m/s2"'),
        ({"scale": 9.81}, "plain factor"),
        ({"scale": 0.01}, "plain factor"),
        ({"highpass": 10}, "frequency and not a period"),
        ({"lowpass": 0.1}, "frequency and not a period"),
        (TO_SPECTRUM | {"spectrum": "eurocode8", "ag": 2.5, "ground": "B"}, '"2.5 m/s2"'),
        (TO_SPECTRUM | {"spectrum": "japanese", "zone": 3}, "number of a zone"),
        (TO_SPECTRUM | {"spectrum": "asce7", "sds": 0.4, "sd1": 1.0}, "swapped"),
    ],
)
def test_a_slip_in_the_demand_is_the_first_warning(answered, values, mend):
    assert mend in answered(**values).warnings[0]


@pytest.mark.parametrize(
    "values",
    [
        {"pga": "0.4 m/s2"},
        {"pga": 1},
        {"pga": "1.2 g"},
        {"pgv": 0.1},
        {"pgv": 1},
        {"sa": 1.5},
        {"scale": 0.3},
        {"highpass": 0.1, "lowpass": 25, "baseline": 2},
        FIVE_STOREYS,
        {"records": "all"},
        {"records": "nearfield", "period": 4, "strength": 0.08, "height": 30},
        SIMULATED | {"spectrum": "eurocode8", "ag": 0.05, "ground": "A"},
        SIMULATED | {"spectrum": "asce7", "sds": 1.5, "sd1": 1.1},
    ],
)
def test_sound_shaking_gets_no_warning(answered, values):
    assert answered(**values).warnings == []


@pytest.mark.parametrize(
    ("size", "unit", "mend"),
    [(1, "g", None), (1, "m/s2", "numbers are in g"), (pk.G, "g", "is in m/s2 or gal")],
)
def test_a_spectrum_in_the_wrong_unit(answered, tmp_path, size, unit, mend):
    file = tmp_path / "site.txt"
    np.savetxt(file, [[0, 0.4 * size], [0.1, size], [0.5, size], [5, 0.1 * size]])
    warnings = answered(spectrum=file, spectrum_unit=unit, scaling="spectrum").warnings
    assert mend in warnings[0] if mend else warnings == []


@pytest.mark.filterwarnings("error::peakdrift.RecordWarning")
@pytest.mark.parametrize("use", [{"scaling": "spectrum"}, {"motion_count": 7}])
def test_a_spectrum_for_another_damping(answered, tmp_path, use):
    file = tmp_path / "site.csv"
    file.write_text("T,Sa 10% (g)\n0,0.4\n0.1,1\n0.5,1\n5,0.1\n")
    assert "site.csv: it seems to be for 10 % damping" in answered(spectrum=file, **use).warnings[0]


def test_a_table_that_stops_short_of_the_yielded_period(answered, tmp_path):
    file = tmp_path / "site.csv"
    file.write_text("T,Sa\n0,0.4\n0.1,1\n0.4,1\n0.6,0.6666667\n")
    (warning,) = answered(spectrum=file, unit="g", strength=0.15, **SIMULATED).warnings
    assert "fit the spectrum from 0.04 to 0.6 s only" in warning


@pytest.mark.parametrize(
    ("units", "values", "mend"),
    [
        ((pk.G,) * 3, {"unit": "g"}, None),
        ((1, 1, 1), {"unit": "m/s2"}, None),
        ((pk.G,) * 3, {"unit": "m/s2", "pgv": 0.5}, None),
        ((pk.G,) * 3, {"unit": "m/s2"}, "numbers are in g"),
        ((1, 1, 1), {"unit": "gal"}, "another larger unit"),
        ((1, 1, 1), {"unit": "g"}, "numbers are in m/s2"),
        ((1, 1, pk.G), {"unit": "m/s2"}, "the PGA of c "),
        ((pk.G, pk.G, 100 * pk.G), {"unit": "g"}, "PGA runs from 0.04 to 5.1 m/s²"),
        ((pk.G,) * 3, {"unit": "g", "dt": 0.1}, "seems too long"),
        ((pk.G,) * 3, {"unit": "g", "dt": 0.001}, "seems too short"),
    ],
)
def test_files_in_the_wrong_unit_or_step(answered, written, units, values, mend):
    warnings = answered(**{"records": written(units), "dt": 0.01} | values).warnings
    assert mend in warnings[0] if mend else warnings == []


def test_only_a_lost_record_is_a_warning(answered, written):
    folder = written()
    (folder / "README.md").write_text("Three records of 1994.")
    (folder / "a_UD.txt").write_bytes((folder / "a.txt").read_bytes())
    answer = answered(records=folder, dt=0.01, unit="g")
    assert answer.warnings == []
    assert len(answer.notes) == 2
    (folder / "d.txt").write_text("0.1\n0.2\nlost\n0.3\n0.2\n")
    (warning,) = answered(records=folder, dt=0.01, unit="g").warnings
    assert "leaves out d.txt" in warning


def test_a_pulse_that_ends_before_the_peak(answered):
    """Free vibration after a half sine of 0.4 s has the amplitude that the closed form gives."""
    pulse = pk.Record(3 * np.sin(np.linspace(0, np.pi, 41)), 0.01, "pulse")
    answer = answered([pulse], period=3, strength=0.14, damping=0)
    ratio = 3 / (2 * 0.4)
    amplitude = 3 / (2 * np.pi / 3) ** 2 * 2 * ratio * np.cos(np.pi / (2 * ratio)) / (ratio**2 - 1)
    assert 7 * answer.drift < 0.6 * amplitude
    assert "still moving at the end of pulse" in answer.warnings[0]
    stated = float(answer.warnings[0].split("reaches ")[1].split(" %")[0])
    assert stated == pytest.approx(100 * amplitude / 7, rel=0.02)


def test_a_record_that_is_cut_in_its_strong_shaking(answered, three):
    for seconds in (5, 7, 9):
        cut = pk.Record(three[0].acc[: 100 * seconds], 0.01, "cut")
        assert "still moving" in answered([cut]).warnings[0]


def test_scaling_to_the_pgv_of_a_drifting_record(answered, three):
    drifting = [pk.Record(three[0].acc + 0.04, 0.01, "tilted")]
    slipped, mended = answered(drifting, pgv=0.5), answered(drifting, pgv=0.5, baseline=2)
    assert "tilted drifts, which makes the PGV" in slipped.warnings[0]
    assert slipped.drift < 0.6 * mended.drift
    assert mended.warnings == answered(drifting, pga=4).warnings == []


def test_a_building_that_may_be_chaotic_gets_a_note(answered):
    slack = answered(**FIVE_STOREYS, spring="slip")
    assert slack.warnings == [] and "chaotically" in slack.notes[0]
    assert answered(**FIVE_STOREYS, spring="slip", post_yield=0.05).notes == []


def test_a_small_earthquake_scaled_to_a_large_one(answered, three):
    assert "lacks the long periods" in answered([three[0].scaled(0.01)], pga=4).warnings[0]


@pytest.mark.parametrize(
    "name",
    [
        "RSN1106_KOBE_KJM000.AT2",
        "RSN15_KERN_TAF021.AT2",
        "TAK000.AT2",
        "elcentro_chopra.csv",
        "0111a.smc",
        "chan007.v2",
        "HL.DLFA..HNN.D.20190728.160908.C.ACC.ASC",
    ],
)
def test_real_records_get_no_warning(answered, shared_record, name):
    assert answered(records=shared_record(name), **FIVE_STOREYS).warnings == []
