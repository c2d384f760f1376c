"""Design spectra against the codes' formulas, and tables as people save them."""

import pickle
from dataclasses import FrozenInstanceError

import numpy as np
import openpyxl
import pytest

import peakdrift as pk

Design = pk.DesignSpectrum
PERIODS = np.linspace(0, 12, 601)


def test_japanese_bedrock():
    expected = [3.2 + 30 * t if t < 0.16 else 8 if t < 0.64 else 5.12 / t for t in PERIODS]
    assert Design.japanese().psa(PERIODS) == pytest.approx(expected)
    assert Design.japanese(zone=0.8).psa(PERIODS) == pytest.approx(0.8 * np.array(expected))


def test_japanese_type_2_is_eq_2_1_1_of_inai():
    spectrum = Design.japanese("type2")
    assert spectrum.psa([0, 0.08, 0.16, 0.96, 1.92]) == pytest.approx([4.8, 8.4, 12, 12, 6])
    assert spectrum.sd(2 * np.pi) == pytest.approx(11.52 / (2 * np.pi))
    assert (spectrum.corner_period, spectrum.period_range) == (0.96, (0, np.inf))
    assert Design.japanese(plateau=10, corner_period=0.5).psa(2) == pytest.approx(2.5)


def test_inais_shape_is_not_named_as_the_law():
    inai, law = Design.japanese("inai"), Design.japanese("law_type2")
    assert inai == Design.japanese("type2")
    assert "Inai" in inai.name
    assert "Notification 1457" in law.name
    assert inai.psa(2) / law.psa(2) == pytest.approx(1 / 0.9)


@pytest.mark.parametrize(
    ("soil", "amplification"),
    [
        ("law_type1", lambda t: 1.5 if t < 0.576 else 0.864 / t if t < 0.64 else 1.35),
        ("law_type2", lambda t: np.clip(1.5 * t / 0.64, 1.5, 2.025)),
        ("law_type3", lambda t: np.clip(1.5 * t / 0.64, 1.5, 2.7)),
    ],
)
def test_the_law_is_bedrock_times_its_amplification(soil, amplification):
    expected = Design.japanese().psa(PERIODS) * [amplification(t) for t in PERIODS]
    assert Design.japanese(soil).psa(PERIODS) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("kind", "s", "tb", "tc", "td"),
    [
        (1, [1, 1.2, 1.15, 1.35, 1.4], [0.15, 0.15, 0.2, 0.2, 0.15], [0.4, 0.5, 0.6, 0.8, 0.5], 2),
        (2, [1, 1.35, 1.5, 1.8, 1.6], [0.05, 0.05, 0.1, 0.1, 0.05], [0.25] * 3 + [0.3, 0.25], 1.2),
    ],
)
def test_eurocode_8(kind, s, tb, tc, td):
    for ground, soil, b, c in zip("ABCDE", s, tb, tc, strict=True):
        branches = [
            lambda t, b=b: 1 + 1.5 * t / b,
            2.5,
            lambda t, c=c: 2.5 * c / t,
            lambda t, c=c: 2.5 * c * td / t**2,
        ]
        shape = np.piecewise(PERIODS, [edge <= PERIODS for edge in (0, b, c, td)], branches)
        spectrum = Design.eurocode8(2.0, ground, kind, unit="m/s2")
        assert spectrum.psa(PERIODS) == pytest.approx(2.0 * soil * shape)
        assert spectrum.corner_period == c


def test_asce_7():
    spectrum = Design.asce7(1.0, 0.6, 8, unit="g")
    at = [0, 0.06, 0.12, 0.6, 1, 8, 12]
    assert spectrum.psa(at) / pk.G == pytest.approx([0.4, 0.7, 1, 1, 0.6, 0.075, 0.6 * 8 / 144])
    assert Design.asce7(980.665, 588.399, unit="gal").psa(at) == pytest.approx(spectrum.psa(at))


def test_a_table_of_corners_is_the_whole_code_spectrum():
    code, corners = Design.eurocode8(0.3, "C", unit="g"), [0, 0.2, 0.6, 2, 12]
    table = Design.from_table(corners, code.psa(corners))
    assert table.psa(PERIODS) == pytest.approx(code.psa(PERIODS))
    assert (table.period_range, table.corner_period) == ((0, 12), None)


@pytest.mark.parametrize("spectrum", [Design.japanese(), Design.from_table([0.1, 3], [5, 1])])
def test_it_is_an_immutable_value(spectrum):
    copy = pickle.loads(pickle.dumps(spectrum))
    assert copy == spectrum
    assert hash(copy) == hash(spectrum)
    assert spectrum.scaled(1.5).psa([[1], [2]]) == pytest.approx(1.5 * copy.psa([[1], [2]]))
    with pytest.raises(FrozenInstanceError):
        spectrum.name = "other"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Design.from_table([0.1, 3], [5, 1]).psa([1, 4]), r"\[1\] is 4.*0.1 to 3 s"),
        (lambda: Design.from_table([0.1, 3], [5, 1]).sd(0.05), "is 0.05.*0.1 to 3 s"),
        (lambda: Design.japanese().psa(-1), "0 or more"),
        (lambda: Design.japanese("type3"), "Did you mean 'type2'"),
        (lambda: Design.japanese(corner_period=0.1), "corner_period is 0.1"),
        (lambda: Design.japanese().scaled(0), "factor is 0"),
        (lambda: Design.eurocode8(0.3), "unit of ag"),
        (lambda: Design.eurocode8(0.3, "F", unit="g"), "ground is 'F'"),
        (lambda: Design.eurocode8(0.3, "A", 3, unit="g"), "spectrum_type is 3"),
        (lambda: Design.asce7(1, 0.6, unit="m/s"), "unit is 'm/s'"),
        (lambda: Design.asce7(1, 0.6, 0.5, unit="g"), "tl is 0.5"),
        (lambda: Design.from_table([1, 1], [2, 2]), r"periods\[1\] is 1"),
        (lambda: Design.from_table([1, 2], [2, 0]), r"psa\[1\] is 0"),
        (lambda: Design.from_table([1, 2, 3], [2, 1]), "equal length"),
        (lambda: Design("mine", [1, 2], [3, 4]), "from_table"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(pk.InputError, match=message):
        call()


@pytest.mark.parametrize(
    "data",
    [
        b"0 0.4\n0.5 1\n4 0.125",
        b"# site 7\nT (s),Sa (g)\r\n0,0.4\r\n\r\n0.5, 1 # corner\r\n4,1.25E-01,\r\n,\r\n",
        b"5 % damped spectrum\rDamping,0.05\r0\t.4\r0.5\t1\r4\t0.125\r",
        b"T;Sa\n0;0,4\n0,5;1\n4;0,125\n",
        b"0\t0,4\n0,5\t1\n4\t0,125\n",
        b'"T","Sa"\n0,"0,4"\n"0,5",1\n"4","0.125"\n',
        "0,0.4\n0.5,1\n4,0.125\n".encode("utf-8-sig"),
        "0,0.4\n0.5,1\n4,0.125\n".encode("utf-16"),
        "周期,加速度\n0,0.4\n0.5,1\n4,0.125\n".encode("shift_jis"),
    ],
)
def test_files_as_people_save_them(data, tmp_path):
    (tmp_path / "site.csv").write_bytes(data)
    expected = Design.from_table([0, 0.5, 4], pk.G * np.array([0.4, 1, 0.125]), "site")
    assert Design.read(tmp_path / "site.csv", unit="g") == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("T,Sa\n0,0.4\n0.5,\n4,0.1", "line 3.*has 1"),
        ("0,\n0.5,1\n4,0.1", "line 1.*has 1"),
        ("0,n/a\n0.5,1\n4,0.1", "line 1.*'n/a'"),
        ("PGA,0.4\n0.5,1\n4,0.1", "line 1.*'PGA'"),
        ("0,0.4\n0.5,nan\n4,0.1", "line 2.*'nan'"),
        ("0,0.4,0.3\n0.5,1,0.7", "line 1.*has 3"),
        ("0,0.4\n2,1\n1,0.1", "line 3.*rise"),
        ("0,0.4\n2,-1", "line 2.*greater than 0"),
        ("0,0.4\n1,1\nsecond site\n2,1", "line 3"),
        ("T,Sa\n0,0.4", "at least 2 rows"),
        ("Frequency (Hz),Sa\n1,0.4\n2,1", "convert the frequencies"),
        ("T (s),Sa (gal)\n1,400\n2,200", "unit='gal'"),
        ("T (s),Sd (m)\n1,0.1\n2,0.2", "not displacement"),
        ("\0\1\2\3" * 50, "not a text file"),
    ],
)
def test_bad_files_are_refused_with_the_cause(text, message, tmp_path):
    (tmp_path / "site.csv").write_text(text)
    with pytest.raises(pk.InputError, match=f"site.csv.*{message}"):
        Design.read(tmp_path / "site.csv", unit="g")


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(pk.InputError, match=r"cannot read .*absent\.csv"):
        Design.read(tmp_path / "absent.csv", unit="g")


ROWS = "0,0.4\n0.5,1\n4,0.125\n"
WIDE = "0,9,0.4\n0.5,8,1\n4,7,0.125\n"
SITE = Design.from_table([0, 0.5, 4], pk.G * np.array([0.4, 1, 0.125]), "site")


@pytest.fixture
def read_text(tmp_path):
    def read(text, **arguments):
        (tmp_path / "site.csv").write_text(text, encoding="utf-8")
        return Design.read(tmp_path / "site.csv", **arguments)

    return read


@pytest.mark.parametrize(
    ("text", "arguments"),
    [
        ("Period (s),Sa (g)\n" + ROWS, {}),
        ("T,Sae\ns,g\n" + ROWS, {}),
        ("Units: g\nT,PSA\n" + ROWS, {}),
        ("T (s),Sd (g)\n" + ROWS, {}),
        ("T [ms],Sa [g]\n0,0.4\n500,1\n4000,0.125\n", {}),
        ("Sa (g),Period\n0.4,0\n1,0.5\n0.125,4\n", {}),
        ("Period,Sd (m),Sa (g)\n" + WIDE, {}),
        ("Period,Frequency,Sa_g\n" + WIDE, {}),
        ("T,Sa 2% (g),Sa 5% (g)\n" + WIDE, {}),
        ("T,Sa DBE (g),Sa MCE (g)\n" + WIDE, {"column": "sa mce"}),
        (WIDE, {"column": 2, "unit": "g"}),
        ("No.,T,Sa (g)\n1,0,0.4\n2,0.5,1\n3,4,0.125\n", {}),
        ("T,Sa (g),note\n0,0.4,PGA\n0.5,1,corner\n4,0.125,\nEnd of table\n", {}),
    ],
)
def test_headings_settle_the_columns_and_the_unit(read_text, text, arguments):
    assert read_text(text, **arguments) == SITE


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("T,Sa\n#DIV/0!,0.4\n0.5,1\n4,0.1", "line 2.*#DIV/0!"),
        ("T,Sa\nstart,0.4\n0.5,1\n4,0.1", "line 2.*'start'"),
        ("T,Sa\n,0.4\n0.5,1\n4,0.1", "line 2"),
        ("T,Sa\n" + ROWS + "beyond,0.1", "line 5"),
        ("T,Sa\n" + ROWS + "5,#REF!", "line 5"),
        ("T Sa\n0.4\n0.5 1\n4 0.1", "line 2"),
        ("Period,Sd\n" + ROWS, "not displacement"),
        ("Period,PSV\n" + ROWS, "not velocity"),
        ("T,S_v\n" + ROWS, "not velocity"),
        ("Displacement spectrum\n" + ROWS, "holds displacement"),
        ("f,Sa\n" + ROWS, "convert the frequencies"),
        ("freq_hz,Sa\n" + ROWS, "convert the frequencies"),
        ("T,Sa,Sd\n0 s,0.4,0\n1 s,1,0.2", "'0 s': put units in the headings"),
        ("T,Sa_gal\n" + ROWS, "unit='gal'"),
        ("0.1,0.002\n1,0.12\n4,0.5", "as with Sd"),
        ("T,Sa DBE,Sa MCE\n" + WIDE, "Give column.*'Sa MCE'"),
    ],
)
def test_no_row_is_dropped_and_nothing_else_is_taken_for_sa(read_text, text, message):
    with pytest.raises(pk.InputError, match=message):
        read_text(text, unit="g")


@pytest.mark.parametrize(
    ("head", "percent"),
    [
        ("T,Sa 2% (g)", "2"),
        ("T,Sa (g) 10 % damped", "10"),
        ("T,Sa h=0.02 (g)", "2"),
        ("Damping,0.1\nT,Sa (g)", "10"),
        ("# damping ratio: 0.5 %\nT,Sa (g)", "0.5"),
        ("5 % in 50 years; ζ = 2.5%\nT,Sa (g)", "2.5"),
    ],
)
def test_a_damping_other_than_5_per_cent_is_warned_of(read_text, head, percent):
    with pytest.warns(pk.RecordWarning, match=f"site.csv: it seems to be for {percent} % damping"):
        assert read_text(f"{head}\n{ROWS}") == SITE


@pytest.mark.filterwarnings("error::peakdrift.RecordWarning")
@pytest.mark.parametrize(
    "head",
    [
        "T,Sa 5% (g)",
        "T,Sa 2% in 50 yr (g)",
        "T,Sa 84% (g)",
        "2 % in 50 years at 5 % damping\nT,Sa (g)",
        "Damping,0.05\nT,Sa (g)",
        "Damping: 2 % and 5 %\nT,Sa 5 % (g)",
        "Scaled up by 10 %\nT,Sa (g)",
    ],
)
def test_other_percentages_draw_no_warning(read_text, head):
    assert read_text(f"{head}\n{ROWS}") == SITE


def test_a_unit_must_come_from_the_file_or_the_caller(read_text):
    with pytest.raises(pk.InputError, match="unit of the second column"):
        read_text(ROWS)


def test_a_workbook_with_a_page_of_notes(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Made in", 2003])
    sheet = book.create_sheet("spectrum")
    for row in [["Site 7"], [], ["T(s)", "Sae(g)"], [0, 0.4], [0.5, 1], [4, 0.125]]:
        sheet.append(row)
    book.save(tmp_path / "site.xlsx")
    assert Design.read(tmp_path / "site.xlsx") == SITE


@pytest.mark.parametrize("kind", ["frequency", "Sv", "Sd"])
def test_a_bare_table_of_another_kind_is_refused_wherever_it_starts(tmp_path, kind):
    periods = np.geomspace(0.02 if kind == "frequency" else 0.25, 3, 40)
    sa = Design.japanese().psa(periods)
    columns = {
        "frequency": (1 / periods[::-1], sa[::-1]),
        "Sv": (periods, sa * periods),
        "Sd": (periods, np.minimum(sa * periods**2, 8)),
    }
    np.savetxt(tmp_path / "a.txt", np.column_stack(columns[kind]))
    with pytest.raises(pk.InputError, match="as with Sd, with Sv or against frequency"):
        Design.read(tmp_path / "a.txt", unit="m/s2")
    np.savetxt(tmp_path / "b.txt", np.column_stack([periods, sa]))
    assert Design.read(tmp_path / "b.txt", unit="m/s2").psa(periods) == pytest.approx(sa)


def test_a_chance_of_5_per_cent_is_no_damping_ratio(tmp_path):
    path = tmp_path / "hazard.csv"
    path.write_text("T (s),Sa 2% in 50 yr (g),Sa 5% in 50 yr (g)\n0,0.6,0.4\n1,0.9,0.6\n")
    with pytest.raises(pk.InputError, match="does not settle which column"):
        Design.read(path)
