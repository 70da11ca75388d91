"""A table is read as it was meant, or the user is asked. Nothing is dropped, split or scaled on a guess."""

import re
import unicodedata
import zipfile

import openpyxl
import pytest
from pytest import approx
from support import BEAM, faults, value

import ferromodel as fm
from ferromodel.faults import Bad, Faults
from ferromodel.reading.files import InputFolder
from ferromodel.reading.quantities import quantity
from ferromodel.study.file.schema import Source
from ferromodel.study.tables import readings
from ferromodel.unit_names import UNKNOWN_UNIT
from ferromodel.workflow.load import load

POUND = 4.4482216152605  # N, by definition


def read(path, entry, unit="1", is_series=False, **keys):
    """The values of one column, and the doubts."""
    found_faults = Faults("study")
    wanted = {"x": readings.WantedColumn(entry, unit)}
    source = Source(file=str(path), **keys)
    found = readings.read(source, wanted, is_series, InputFolder(path.parent), found_faults, "x")
    return found.columns["x"].numbers[found.used].tolist(), " ".join(found_faults.doubts)


@pytest.fixture
def text(tmp_path):
    def save(content):
        (tmp_path / "t.txt").write_text(content, encoding="utf-8")
        return tmp_path / "t.txt"

    return save


def specimens(path, **tests):
    study = {"format": 2, "model": "member", "inputs": BEAM, "sweep": {"outputs": "moment_capacity"}}
    plan = load(study | {"tests": {"file": path, "measured": {"moment_capacity": "Mu"}} | tests}, (), False)
    (found,) = (step.analysis.specimens for step in plan.steps if step.analysis.name == "tests")
    return found, " ".join(plan.doubts)


@pytest.mark.parametrize("delimiter", "\t,;")
def test_a_regular_split_beats_one_at_spaces(text, delimiter):
    rig = "Time|Load 1|LVDT 1\ns|kN|mm\n0|0|0\n1|5.1|0.4\n2|22.4|7.9\n".replace("|", delimiter)
    assert read(text(rig), "Load 1", "N", True) == ([0, 5100, 22400], "")
    beams = "beam|Mu (kNm)|crack depth\nB 1|9.1|120\nB 2|9.5|131\n".replace("|", delimiter)
    found, doubts = specimens(text(beams), label="beam")
    assert (found.measured["moment_capacity"].tolist(), found.inputs, doubts) == ([9.1e6, 9.5e6], {}, "")


@pytest.mark.parametrize(
    "content",
    [
        "n  Load, kN\n1  2,5\n2  4,5\n",
        "# n Load\n# - kN\n0 2.5\n5 4.5\n",
        "# Load (kN) n\n2.5 7\n4.5 8\n",
        "#\tLoad (kN)\tn\n2.5\t7\n4.5\t8\n",
        "# Load (kN)\n1 2.5\n2 4.5\n",
        "#,Load (kN),remark\n1,2.5\n2,4.5\n",
        "# rig 3\n#Load,n\n#kN,mm\n2.5,7\n4.5,8\n",
        "Time,Load\nCH,2\nName,cell A\nRange,200\nCoef,0.98\nZero,0\nUnit,kN\n0,2.5\n1,4.5\n",
        "Time,Load\n101,102\ns,kN\n0,2.5\n1,4.5\n",
        "Time,Load\ns,kN\nChannel,2\n0,2.5\n1,4.5\n",
        "Time,Load\nTS,kN\n,Smp\n0,2.5\n1,4.5\n",
        "n,Force (kN),,Width\n,first,Load,(mm)\n1,1,2.5,3\n2,2,4.5,3\n",
        "n,Force,,Width\n,Load (kN),last (kN),(mm)\n1,2.5,7,3\n2,4.5,8,3\n",
    ],
)
def test_headers_of_exports(text, content):
    assert read(text(content), "Load", "N") == ([2500, 4500], "")


@pytest.mark.parametrize("more", ["", ",5"])
@pytest.mark.parametrize("header", ["d1 [mm]", "d1", "D1 (mm)"])
@pytest.mark.parametrize("place", range(4))
def test_a_specimen_with_a_column_s_name_is_no_header(text, header, place, more):
    names = ["C1", "C2", "C3"]
    names.insert(place, "D1")
    rows = "".join(f"{name},{depth}{more}\n" for name, depth in zip(names, [208, 211, 206, 213], strict=True))
    assert read(text(f"beam,{header}{more and ',b'}\n{rows}"), header[:2], "mm") == ([208, 211, 206, 213], "")


def test_a_name_that_fits_a_row_and_a_column_alike_is_asked_about(text):
    path = text("beam,D1,b\nC1,208,5\nD1,211,6\nE1,,7\nF1,206,7\n")
    assert 'rows = "2-5"' in read(path, "D1", "mm")[1]
    assert read(path, "D1", "mm", rows="2-5") == ([208, 211, 206], "")


STRENGTHS = [24, 26, 25, 28, 23, 25, 27]  # their median is 25, and their mean 25.43
CYLINDERS = "id,fc\n" + "".join(f"A{n},{strength}\n" for n, strength in enumerate(STRENGTHS, 1))


def test_specimens_of_another_series_are_kept(text):
    path = text(CYLINDERS + "R-1a,25\nR-2a,25\nS1,22\nS2,29\nS3,26\n")
    assert read(path, "fc") == ([*STRENGTHS, 25, 25, 22, 29, 26], "")


@pytest.mark.parametrize("label", ["Control", ""])
@pytest.mark.parametrize("strength", [25, 28, 23])
def test_a_row_that_may_be_either_is_kept_and_both_spellings_end_the_doubt(text, label, strength):
    path = text(f"{CYLINDERS}{label},{strength}\n")
    values, doubt = read(path, "fc")
    assert values == [*STRENGTHS, strength]
    answers = [read(path, "fc", rows=rows) for rows in re.findall(r'rows = "(.*?)"', doubt)]
    assert answers == [(values, ""), (STRENGTHS, "")]


@pytest.mark.parametrize(
    "rows",
    [
        ["B1,1,100", "B2,2,100", "B3,3,100", "Control,0,300", "B4,4,100"],  # the sum
        ["B1,1,100", "B2,2,120", "B3,3,110", "B4,N/A,120", "B5,N/A,100"],  # the extremes
        ["B1,Y,3", "B2,Y,5", "B3,Y,4", "B4,N,3", "B5,max,5"],  # the count, and the greatest
    ],
)
def test_round_values_of_a_database_are_all_kept(text, rows):
    values, doubt = read(text("\n".join(["id,class,b", *rows])), "b")
    assert (values, doubt) == ([float(row.split(",")[2]) for row in rows], "")


@pytest.mark.parametrize("rows", ["Mean value,25.4", "Max,28\nSD,1.7\nn,7", "Snitt,25.43", "Nilai tertinggi,28"])
def test_a_sure_summary_is_left_out_with_no_question(text, rows):
    assert read(text(f"{CYLINDERS}{rows}\n"), "fc") == (STRENGTHS, "")


@pytest.mark.parametrize(
    ("header", "unit", "factor"),
    [
        ("x (10³ N)", "N", 1e3),
        ("x (10^3 x N)", "N", 1e3),
        ("x (N·10³)", "N", 1e3),
        ("x (1000 lb)", "N", 1e3 * POUND),
        ("x (x 0.5 kN)", "N", 500),
        ("x (0.001 mm)", "mm", 0.001),
        ("x (in kN)", "N", 1e3),
        ("x (in kips)", "N", 1e3 * POUND),
        ("x (in kips)", "N*mm", 25.4e3 * POUND),
        ("x (in kN m)", "N*mm", 1e6),
        ("x (in cm)", UNKNOWN_UNIT, 10),
        ("x (dalam kg)", "N", 9.80665),
        ("x (Pu, kN)", "N", 1e3),
        ("x (unit: cm)", "mm", 10),
        ("x (kN at midspan)", "N", 1e3),
        ("x (kilonewton metres)", "N*mm", 1e6),
        ("x (kN per m)", "N/mm", 1),
        ("x (sq in)", "mm^2", 645.16),
        ("x kN avg", "N", 1e3),
        ("x_kN_1", "N", 1e3),
        ("x dan y", "N", 1),
    ],
)
def test_spellings_of_a_unit(text, header, unit, factor):
    assert read(text(f"n;{header}\nA;2\nB;3\n"), header, unit) == (approx([2 * factor, 3 * factor]), "")


@pytest.mark.parametrize(
    "header",
    [
        "x (Mp)",
        "x (k)",
        "x (thousand lb)",
        "x (short ton)",
        "x (kN, thousands)",
        "x (kN per jack)",
        "x (100 kN)",
        "x (x10) (kN)",
        "x x10 (kN)",
        "x (kN) (x10)",
        "x kilos",
        "x kNm",
        "x\ns;V",
        "x\nUnit;Mp",
        "x\n;kilos",
    ],
)
def test_a_unit_that_is_not_understood_is_refused_until_it_is_given(text, header):
    path = text(f"n;{header}\nA;2\nB;3\n")
    name = header.split("\n")[0]
    with pytest.raises(Bad, match=r"'x.*unit = "):
        read(path, name, "N")
    assert read(path, {"column": name, "unit": "x10 kN"}, "N") == ([2e4, 3e4], "")


def test_a_stated_unit_does_not_drop_the_header_s_factor(text):
    path = text("x (x10)\n2\n3\n")
    with pytest.raises(Bad, match="finds the factor x10"):
        read(path, {"column": "x", "unit": "kN"}, "N")
    assert [read(path, {"column": "x", "unit": unit}, "N")[0][0] for unit in ("x10 kN", "x1 kN")] == [2e4, 2e3]


def test_an_unknown_unit_beside_the_numbers_gives_no_value(text):
    values, doubt = read(text("x,unit\n2,kN\n3,Mp\n"), "x", "N")
    assert values == [2000] and "row 3: x is in 'Mp'" in doubt


@pytest.mark.parametrize(
    ("header", "cell", "is_remark"),
    [
        ("fc (cylinder)", 25, True),
        ("fc (150 mm cube)", 25, True),
        ("fy (main bar)", 400, True),
        ("width (bw)", 150, True),
        ("width (cms)", 150, False),
        ("width (Zoll)", 150, False),
        ("fy (N/qmm)", 400, False),
        ("fc (cylinder)", 3600, False),
    ],
)
def test_usual_values_excuse_a_remark_but_no_unit(text, header, cell, is_remark):
    path = text(f"{header},Mu (kNm)\n{cell},9\n{cell},10\n")
    if is_remark:
        assert specimens(path)[1] == ""
    else:
        with pytest.raises(fm.StudyError, match="does not know"):
            specimens(path)


def test_a_header_that_is_merged_over_some_columns_only(tmp_path):
    book = openpyxl.Workbook()
    for row in (
        ["Code", "Series", "fc", "Size", None, "Moment", None, "Deflection"],
        [None, None, None, "b (cm)", "t (cm)", "M first (kNm)", "Mu (kNm)", "(mm)"],
        ["B1", "A", 25, 15, 20, 3, 9, 28.9],
        ["B2", "A", 30, 16, 22, 4, 10, 28.3],
    ):
        book.active.append(row)
    for cells in ("D1:E1", "F1:G1"):
        book.active.merge_cells(cells)
    book.save(tmp_path / "t.xlsx")
    found, doubts = specimens(tmp_path / "t.xlsx", label="Code", group="Series", columns={"width": "b", "height": "t"})
    inputs = {name: values.tolist() for name, values in found.inputs.items()}
    assert inputs == {"width": [150, 160], "height": [200, 220], "fc": [25, 30]}
    assert (found.measured["moment_capacity"].tolist(), doubts) == ([9e6, 10e6], "")


def test_columns_by_position(text):
    path = text("0, 0\n0.4, 5.1\n7.9, 22.4\n")
    assert read(path, {"column": 2, "unit": "kN"}, "N", True) == ([0, 5100, 22400], "")
    with pytest.raises(Bad, match='by its position, as in "#2"'):
        read(path, "Load")
    with pytest.raises(Bad, match="Check their positions"):
        read(path, "#3")
    assert read(text("d,P\nmm,kN\n0.4,5.1\n7.9,22.4\n"), "#2", "N") == ([5100, 22400], "")
    assert read(text("n,#2,#1\na,5,7\nb,6,8\n"), "#1") == ([7, 8], "")


def test_specimens_with_no_header(text):
    measured = {"moment_capacity": {"column": "#3", "unit": "kNm"}}
    found, doubts = specimens(text("B1;150;9,5\nB2;160;10\n"), label="#1", columns={"width": "#2"}, measured=measured)
    assert (found.labels.tolist(), found.inputs["width"].tolist(), doubts) == (["B1", "B2"], [150, 160], "")
    assert found.measured["moment_capacity"].tolist() == [9.5e6, 10e6]


def test_with_no_header_a_comma_that_may_be_decimal_is_asked_about(text):
    path = text("25,3\n26,1\n")
    with pytest.raises(Bad, match="decimal = "):
        read(path, "#1")
    assert [read(path, "#1", decimal=mark)[0] for mark in ",."] == [[25.3, 26.1], [25, 26]]


@pytest.mark.parametrize(
    ("stored", "shown"),
    [('"string" office:string-value=""', "#DIV/0!"), ('"float" office:value="0"', "Err:502"), ('"string"', "#N/A")],
)
def test_an_error_cell_in_ods_is_named(tmp_path, stored, shown):
    cells = [('"string"', "fc"), ('"float" office:value="25"', 25), (stored, shown), ('"float" office:value="27"', 27)]
    cell = "<table:table-cell office:value-type={}><text:p>{}</text:p></table:table-cell>"
    rows = "".join(f"<table:table-row>{cell.format(*one)}</table:table-row>" for one in cells)
    spaces = (
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
    )
    with zipfile.ZipFile(tmp_path / "t.ods", "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest/>")
        book.writestr(
            "content.xml",
            f"<office:document-content {' '.join(spaces)}><office:body><office:spreadsheet>"
            f'<table:table table:name="A">{rows}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    values, doubt = read(tmp_path / "t.ods", "fc")
    assert values == [25, 27] and f"row 3: fc holds '{shown}'" in doubt


@pytest.mark.parametrize(("in_file", "in_study"), [("NFC", "NFD"), ("NFD", "NFC")])
def test_composed_and_decomposed_accents_are_one_word(tmp_path, in_file, in_study):
    filed, typed = (unicodedata.normalize(form, "Série") for form in (in_file, in_study))
    book = openpyxl.Workbook()
    book.active.title = filed
    for row in ([filed, "kind", "Mu (kNm)"], [filed, filed, 9], [typed, filed, 10], [typed, "other", 11]):
        book.active.append(row)
    book.save(tmp_path / "t.xlsx")
    columns = {"width": {"column": "kind", "map": {typed: 160, "other": 170}}}
    found, _ = specimens(tmp_path / "t.xlsx", sheet=typed, group=typed, filter=f"kind == '{typed}'", columns=columns)
    assert found.groups.tolist() == ["Série"] * 2 and found.inputs["width"].tolist() == [160, 160]


@pytest.mark.parametrize(
    ("typed", "unit", "expected"),  # by the factors of NIST SP 811, appendix B
    [
        ("1.2 klf", "N/mm", 1.2 * 14.59390),
        ("800 plf", "N/mm", 0.8 * 14.59390),
        ("2 kip/ft", "N/mm", 2 * 14.59390),
        ("2 k/ft", "N/mm", 2 * 14.59390),
        ("2 kips per foot", "N/mm", 2 * 14.59390),
        ("100 psf", "kPa", 4.788026),
        ("1 ksf", "kPa", 47.88026),
        ("150 pcf", "kN/m3", 150 * 16.01846 * 9.80665e-3),
        ("150 lb/cu ft", "kN/m3", 150 * 16.01846 * 9.80665e-3),
        *((f"1 {moment}", "kN*m", 1.355818) for moment in ("kip-ft", "k-ft", "ft-k", "ft-kips", "ft.-kip", "ftkip")),
    ],
)
def test_us_units_of_load(typed, unit, expected):
    assert quantity(typed, unit)[0] == approx(expected, rel=1e-6)


def test_a_slash_before_the_spacing_of_stirrups():
    """Two legs of 8 mm are 100.53 mm², and Av fy d / s = 100.53 × 280 × 442.5 / 200."""
    beam = dict(width=300, height=500, cover=40, fc=25, fy=420, stirrup_fy=280, bars="4D19")
    assert value("stirrup_shear", stirrups="Ø8/200", **beam) == approx(62279, rel=1e-4)
    study = {"format": 2, "model": "member", "inputs": beam | {"stirrups": "Ø8/100/200"}}
    assert "several sets" in faults(study | {"sweep": {"outputs": "stirrup_shear"}})


COUPONS = [412, 425, 431, 418, 440, 409, 422, 436]  # their mean is 424.125, and their deviation 11.08


@pytest.mark.parametrize("foot", [[424.1, 11.1, 409, 440], [424.125, 409, 440], [409, 440, 424.1, 11.1]])
def test_a_block_of_statistics_is_left_out_whole_where_no_column_has_labels(text, foot):
    assert read(text("\n".join(map(str, ["fy", *COUPONS, *foot]))), "fy") == (COUPONS, "")


@pytest.mark.parametrize(("foot", "is_asked"), [([424, 409, 440], True), ([409, 440], False), ([440, 440, 440], False)])
def test_three_last_rows_that_may_be_statistics_are_kept_and_asked_about(text, foot, is_asked):
    numbers, doubts = read(text("\n".join(map(str, ["fy", *COUPONS, *foot]))), "fy")
    assert numbers == [*COUPONS, *foot] and bool(doubts) == is_asked


def test_a_unit_in_a_footnote_is_asked_about(text):
    assert "says kg" in read(text("id,P\nS1,5800\nS2,5750\nS3,5910\n\nCatatan: beban dalam kg\n"), "P", "N")[1]
