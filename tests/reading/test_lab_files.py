"""Files as labs keep them give the numbers of the clean table, or the user is asked."""

import io
import statistics
import unicodedata
import zipfile

import openpyxl
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pytest import approx
from support import BEAM, ROOT, faults, write

import ferromodel as fm
from ferromodel.faults import Faults
from ferromodel.reading.files import InputFolder
from ferromodel.study.file.schema import Source
from ferromodel.study.tables import readings
from ferromodel.workflow.load import load

YIELDS = [371.4, 355.2, 362.9, 380.1, 366.0, 358.7, 374.3, 369.5]
MEAN, STD = statistics.mean(YIELDS), statistics.stdev(YIELDS)
LOADS, DEFLECTIONS = [0, 2500, 5000, 7500, 19100], [0, 0.4, 0.9, 3.2, 41.5]


def saved(folder, rows, kind="xlsx", merges=(), delimiter=",", change=lambda book: None):
    path = folder / f"t.{kind}"
    if kind != "xlsx":
        path.write_text("\n".join(delimiter.join("" if c is None else str(c) for c in row) for row in rows), "utf-8")
        return path
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cells in merges:
        book.active.merge_cells(cells)
    change(book)
    book.save(path)
    return path


def coupon_study(path, **keys):
    return {"random": {"fy": {"dist": "normal", "file": str(path), "column": "yield", **keys}}, "outputs": {"y": "fy"}}


def coupons(path, **keys):
    """The count, mean and deviation that were fitted, and the doubts."""
    plan = load(coupon_study(path, **keys), (), False)
    fitted = plan.study.materials["fy"]
    return (fitted.size, fitted.mean, fitted.std), " ".join(plan.doubts)


def column(path):
    """The same with no fit, which would take most of a property test's time."""
    faults = Faults("study")
    wanted = {"fy": readings.WantedColumn("yield", "MPa")}
    found = readings.read(Source(file=str(path)), wanted, False, InputFolder(path.parent), faults, "fy")
    values = found.columns["fy"].numbers[found.used].tolist()
    return (len(values), statistics.mean(values), statistics.stdev(values)), " ".join(faults.doubts)


def curve_study(path, **keys):
    measured = {"file": path, "load": "Load", "deflection": "Deflection", **keys}
    return {"model": "member", "inputs": BEAM | {"span": 2000}, "curves": {"measured": [measured]}}


def curve(path, **keys):
    plan = load(curve_study(path, **keys), (), False)
    (points,) = (step.analysis.measurements[0].points for step in plan.steps if step.analysis.name == "curves")
    return [*points["load"], *points["deflection"]], " ".join(plan.doubts)


def beams(path, **keys):
    tests = {"file": path, "measured": {"moment_capacity": "Mu"}, **keys}
    study = {"format": 2, "model": "member", "inputs": BEAM, "sweep": {"outputs": "moment_capacity"}, "tests": tests}
    plan = load(study, (), False)
    (found,) = (step.analysis.specimens for step in plan.steps if step.analysis.name == "tests")
    return found, " ".join(plan.doubts)


CLEAN_COUPONS = (approx((8, MEAN, STD)), "")
CLEAN_CURVE = (approx(LOADS + DEFLECTIONS), "")
COUPONS = [["No", "sample", "yield (MPa)"], *([n, f"K{n}", value] for n, value in enumerate(YIELDS, 1))]
UNITS = [
    ("MPa", 1),
    ("kg/cm2", 0.0980665),
    ("x10 MPa", 10),
    ("N/mm²", 1),
    ("10³ psi", 6.894757293),
    ("ksf", 0.047880259),
]
STATISTICS = [MEAN, STD, statistics.pstdev(YIELDS), 100 * STD / MEAN, sum(YIELDS), min(YIELDS), max(YIELDS)]


@pytest.mark.slow
@settings(max_examples=300)
@given(
    kind=st.sampled_from(["xlsx", "csv", "semicolons", "tabs"]),
    unit=st.sampled_from(UNITS),
    place=st.sampled_from(["bracket", "suffix", "below", "above", "parent", "words", "logger", "in part", "comment"]),
    first_name=st.sampled_from(["K1", "Yield", "Control"]),
    preamble=st.integers(0, 120),
    summaries=st.lists(
        st.tuples(st.sampled_from(["Rata-rata", "Écart", "σ", None]), st.sampled_from(STATISTICS)), max_size=3
    ),
    numbered=st.booleans(),
    transposed=st.booleans(),
)
def test_a_dressed_table_gives_the_clean_numbers(
    tmp_path_factory, kind, unit, place, first_name, preamble, summaries, numbered, transposed
):
    text, factor = unit
    header = {
        "bracket": [["No", "sample", f"Yield [{text}]"]],
        "suffix": [["No", "sample", f"yield {text}"]],
        "below": [["No", "sample", "yield"], [None, None, "fy"], [None, None, text]],
        "above": [["unit", None, text], ["No", "sample", "yield"]],
        "parent": [["No", "sample", f"Tegangan ({text})"], [None, None, "yield"]],
        "words": [["No", "sample 1", f"yield (in {text} measured)"]],
        "logger": [["No", "sample", "yield"], ["Channel", 101, 102], ["Range", 5, 500], ["Unit", None, text]],
        "in part": [["No", "Coupon", None], [None, "sample", f"yield ({text})"]],
        "comment": [["# No", "sample", "yield"], ["#", None, text]],
    }[place]
    if transposed and first_name == "Yield":  # then only a unit in its own header shows which way the table runs
        assume(place in ("bracket", "suffix", "words"))
    body = [[n, f"K{n}" if n > 1 else first_name, value / factor] for n, value in enumerate(YIELDS, 1)]
    body += [[None, label, round(value / (1 if value == STATISTICS[3] else factor), 2)] for label, value in summaries]
    rows = header + [[1, 2, 3]] * numbered + body
    if transposed:
        rows = list(zip(*rows, strict=True))
    else:
        rows = [[f"Setting {n}", "on"] for n in range(preamble)] + [[]] + rows
    if kind == "semicolons":
        rows = [[str(cell).replace(".", ",") if isinstance(cell, float) else cell for cell in row] for row in rows]
    delimiter = {"semicolons": ";", "tabs": "\t"}.get(kind, ",")
    path = saved(tmp_path_factory.mktemp("dressed"), rows, kind if kind == "xlsx" else "txt", delimiter=delimiter)
    assert column(path) == CLEAN_COUPONS


@pytest.mark.slow
@settings(max_examples=200)
@given(
    values=st.lists(st.integers(395, 405), min_size=3, max_size=15).filter(lambda values: len(set(values)) > 1),
    names=st.lists(st.sampled_from(["K{}", "R-{}a", "Control", "Max-{}", "SD{}", "", "Reference {}"]), min_size=15),
    labelled=st.booleans(),
)
def test_a_specimen_that_happens_to_equal_a_statistic_is_kept(tmp_path_factory, values, names, labelled):
    rows = [["sample", "yield"], *([names[n].format(n), value] for n, value in enumerate(values))]
    path = saved(tmp_path_factory.mktemp("kept"), rows if labelled else [row[1:] for row in rows], "csv")
    (count, _, _), doubts = column(path)
    assert count == len(values)
    assert not doubts or (labelled and {"", "Control"} & set(names) and "may be summary rows" in doubts)


@pytest.mark.slow
@settings(max_examples=100)
@given(
    delimiter=st.sampled_from(["\t", ",", ";", ", ", "   "]),
    names=st.sampled_from([("Load 1", "LVDT 1"), ("Beban sel 2", "Flèche 2"), ("P", "mid span")]),
    header=st.sampled_from(["plain", "#", "# ", "none"]),
    forms=st.tuples(*[st.sampled_from(["NFC", "NFD"])] * 2),
    decimal_comma=st.booleans(),
)
def test_a_dressed_export_gives_the_clean_curve(tmp_path_factory, delimiter, names, header, forms, decimal_comma):
    mark = "," if decimal_comma and "," not in delimiter else "."
    rows = [[str(value).replace(".", mark) for value in point] for point in POINTS]
    if header == "none":
        keys = {"load": {"column": "#1", "unit": "kN"}, "deflection": {"column": 2, "unit": "mm"}}
    else:
        start = header.removesuffix("plain")
        load, deflection = (unicodedata.normalize(forms[0], name) for name in names)
        rows = [[start + load, deflection], [start + "kN", "mm"], *rows]
        keys = {"load": names[0], "deflection": unicodedata.normalize(forms[1], names[1])}
    assert curve(saved(tmp_path_factory.mktemp("export"), rows, "txt", delimiter=delimiter), **keys) == CLEAN_CURVE


@pytest.mark.slow
def test_statistics_with_no_labels_at_all_and_of_each_batch(tmp_path):
    bare = [["yield"], *([value] for value in [*YIELDS, round(MEAN, 2), round(STD, 2)])]
    assert coupons(saved(tmp_path, bare)) == CLEAN_COUPONS
    first, second = ([None, "Mittel", statistics.mean(part)] for part in (YIELDS[:4], YIELDS[4:]))
    assert (
        coupons(saved(tmp_path, [*COUPONS[:5], first, *COUPONS[5:], second, [None, "Gesamt", MEAN]])) == CLEAN_COUPONS
    )
    assert coupons(saved(tmp_path, [*COUPONS, [9, "K9", round(STD, 2)]])) == CLEAN_COUPONS


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rows", "count", "doubt"),
    [
        ([[None, "Rata-rata", 399.9]], 8, "taken for a summary row (Rata-rata)"),
        ([[None, "Mean", MEAN], [None, "fy karakteristik", MEAN - 1.64 * STD]], 8, "as it follows one"),
        ([[9, "K9", 37.1]], 9, "mostly from row(s) 10"),
        ([[9, "K9", 0.3712]], 9, "a thousand times apart"),
        ([[9, "K9", "360-370"]], 8, "not one number"),
    ],
)
def test_odd_rows_are_asked_about_until_the_rows_are_given(tmp_path, rows, count, doubt):
    path = saved(tmp_path, COUPONS + rows)
    (size, _, _), doubts = coupons(path)
    assert size == count and doubt in doubts
    assert coupons(path, rows="2-9") == CLEAN_COUPONS


@pytest.mark.parametrize(
    "rows",
    [
        [COUPONS[0], [None, "Promedio", round(MEAN, 2)], *COUPONS[1:]],
        [["id", "yield"], *zip("ABCDEFGH", YIELDS, strict=True), ["Max", max(YIELDS)], ["平均", round(MEAN, 1)]],
        [["yield", "remark"], *([value] for value in YIELDS), [round(MEAN, 1), "Durchschnitt"]],
        [COUPONS[0], [1, 2, "3 = P/A"], *COUPONS[1:], [], [None, None, "Makassar, 12 Mei 2024"]],
        [["yield", "satuan"], *([value / 0.0980665, "kg/cm2"] for value in YIELDS)],
    ],
    ids=["mean on top", "letters for labels", "label on the right", "formulas and a signature", "a column of units"],
)
def test_further_layouts(tmp_path, rows):
    assert column(saved(tmp_path, rows)) == CLEAN_COUPONS


@pytest.mark.parametrize("note", ["Tegangan leleh (kg/cm2)", "Satuan: kg/cm2"])
def test_a_unit_in_a_title_is_asked_about(tmp_path, note):
    assert "a line beside the table says kg/cm2" in column(saved(tmp_path, [[note], [], ["yield"], *zip(YIELDS)]))[1]


def test_a_value_in_merged_cells_counts_once(tmp_path):
    rows = [*COUPONS[:2], [None, "K1, second gauge"], *COUPONS[2:]]
    assert coupons(saved(tmp_path, rows, merges=["C2:C3"])) == CLEAN_COUPONS


@pytest.mark.parametrize(
    ("cells", "mean", "asked"),
    [
        (["985", "1.020", "1.105"], 1036.667, False),
        (["985", "1,020", "1,105"], 1036.667, False),
        (["2", "1.020", "1.105"], 1.375, False),
        (["1.5", "1.020", "1.105"], 1.208333, False),
        (["1.210", "1.020", "1.105"], 1.111667, True),
    ],
)
def test_the_column_decides_whether_a_point_groups_thousands(tmp_path, cells, mean, asked):
    rows = [["time", "yield"], *([f"09.1{n}", cell] for n, cell in enumerate(cells))]
    (_, fitted, _), doubts = coupons(saved(tmp_path, rows, "txt", delimiter="\t"))
    assert fitted == approx(mean) and ("decimal = " in doubts) == asked


def test_the_usual_range_decides_where_the_column_cannot(tmp_path):
    rows = [["frp_modulus", "frp_layers", "Mu (kNm)"], ["26.100", 1, 17], ["27.400", 1, 22]]
    found, doubts = beams(saved(tmp_path, rows, "csv", delimiter=";"))
    assert found.inputs["frp_modulus"].tolist() == [26100, 27400] and doubts == ""


@pytest.mark.slow
@pytest.mark.parametrize(
    ("header", "load_factor", "deflection_factor"),
    [
        ([["Load (×10 kN)", "Deflection (1/10 mm)"]], 1e4, 0.1),
        ([["Load, kg", "Deflection (x0,01 mm)"]], 9.80665, 0.01),
        ([["Load (lbs) uji", "Deflection (mm/100)"]], 4.4482216152605, 0.01),
        ([["Load (t)", "Deflection (d)"]], 9806.65, 1),
        ([["Load", "Deflection"], ["CH0", "CH1"], ["kN", "0.01 mm"]], 1e3, 0.01),
        ([["Beban (kN)", "Lendutan (mm × 10^-2)"], ["Load", "Deflection"]], 1e3, 0.01),
    ],
)
def test_units_wherever_they_stand(tmp_path, header, load_factor, deflection_factor):
    points = [[p / load_factor, d / deflection_factor] for p, d in zip(LOADS, DEFLECTIONS, strict=True)]
    assert curve(saved(tmp_path, header + points)) == CLEAN_CURVE


POINTS = [[p / 1000, d] for p, d in zip(LOADS, DEFLECTIONS, strict=True)]
CURVE_HEADER = ["Load (kN)", "Deflection (mm)"]


def test_a_machine_s_file_with_its_peak_first_and_columns_aligned_by_spaces(tmp_path):
    lines = [
        "Test report",
        "Speed   2 mm/min",
        "Load (kN)  Deflection (mm)",
        "19.1  41.5",
        "",
        "Time s  Load kN  Deflection mm",
    ]
    lines += [f"{n:4d} {p:10.2f} {d:10.2f}" for n, (p, d) in enumerate(POINTS)]
    assert curve(saved(tmp_path, [[line] for line in lines], "txt")) == CLEAN_CURVE


def test_a_curve_keeps_readings_that_add_up_and_drops_its_maximum_and_lost_readings(tmp_path):
    rows = [
        ["No", *CURVE_HEADER],
        *([n, *point] for n, point in enumerate(POINTS)),
        ["Puncak", 19.1, 41.5],
        [6, 20, "-"],
    ]
    assert curve(saved(tmp_path, rows)) == CLEAN_CURVE


def test_specimens_side_by_side_are_chosen_by_name_or_number(tmp_path):
    rows = [["B1", None, "B2", None], CURVE_HEADER * 2, *([2 * p, 3 * d, p, d] for p, d in POINTS)]
    for path in (saved(tmp_path, rows, merges=["A1:B1", "C1:D1"]), saved(tmp_path, rows, "csv")):
        assert '"B1 Deflection" or "B2 Deflection"' in faults(curve_study(path))
        assert curve(path, load="B2 Load", deflection="Deflection #2") == CLEAN_CURVE


def test_an_unknown_bracket_is_refused_and_the_user_s_unit_wins(tmp_path):
    path = saved(tmp_path, [["Load (kilo)", "Deflection (mm)"], *POINTS])
    assert "does not know 'kilo'" in faults(curve_study(path))
    assert curve(path, load={"column": "Load", "unit": "kN"}) == CLEAN_CURVE


BEAMS = [
    ["beam", "lab", "Width (b)", "fc (28 hari)", "Mu (kN–m)"],
    ["B1", "A", 150, 25, 9.5],
    ["B2", "idem", 200, 30, 12.5],
]


def assert_clean(found_and_doubts):
    found, doubts = found_and_doubts
    assert found.measured["moment_capacity"] == approx([9.5e6, 12.5e6]) and doubts == ""
    assert [found.inputs[name].tolist() for name in ("width", "fc")] == [[150, 200], [25, 30]]


@pytest.mark.parametrize("name", ["beams.xls", "beams.ods"])
def test_other_workbooks(name):
    assert_clean(beams(ROOT / "tests/reading/workbooks" / name))


def test_strict_xlsx_html_and_csv_in_one_column(tmp_path):
    usual = zipfile.ZipFile(io.BytesIO(saved(tmp_path, BEAMS).read_bytes()))
    with zipfile.ZipFile(tmp_path / "strict.xlsx", "w") as strict:
        for name in usual.namelist():
            part = usual.read(name).replace(
                b"schemas.openxmlformats.org/spreadsheetml/2006", b"purl.oclc.org/ooxml/spreadsheetml"
            )
            strict.writestr(
                name,
                part.replace(
                    b"schemas.openxmlformats.org/officeDocument/2006/rel", b"purl.oclc.org/ooxml/officeDocument/rel"
                ),
            )
    assert_clean(beams(tmp_path / "strict.xlsx"))
    rows = "".join(f"<tr>{''.join(f'<td>{cell}</td>' for cell in row)}</tr>" for row in BEAMS)
    (tmp_path / "page.xls").write_text(f"<html><table><tr><td colspan=5>Hasil</td></tr>{rows}</table></html>", "utf-8")
    assert_clean(beams(tmp_path / "page.xls"))
    assert_clean(beams(saved(tmp_path, [[";".join(map(str, row))] for row in BEAMS])))


def test_far_cells_and_a_merged_range_as_large_as_the_sheet_cost_nothing(tmp_path):
    def far(book):
        book.active["XFD1048576"] = "x"
        book.active.merged_cells.add("H10:XFC1048575")

    assert_clean(beams(saved(tmp_path, BEAMS, change=far)))


def test_strengths_in_kilograms_are_asked_about_until_they_are_called_cubes_or_cylinders(tmp_path):
    path = saved(tmp_path, [["Dimensi", "f'c", "Mu"], ["width", "(kg/cm2)", "(kNm)"], [150, 250, 9], [150, "K-300", 9]])
    assert "in kg/cm², as cylinder" in beams(path, columns={"fc": "f'c"})[1]
    for unit, ratio in (("K", 0.83), ("kg/cm2", 1)):
        found, doubts = beams(path, columns={"fc": {"column": "f'c", "unit": unit}})
        assert found.inputs["fc"] == approx([ratio * 24.516625, 0.83 * 29.41995]) and doubts == ""


def test_a_row_of_totals_is_no_unusual_specimen(tmp_path):
    assert_clean(beams(saved(tmp_path, [*BEAMS, ["Summe", None, 350, 55, 22]])))
    assert "outside the usual" in beams(saved(tmp_path, [*BEAMS, ["B3", "A", 150, 250, 9]]))[1]


def test_a_unit_in_the_number_format(tmp_path):
    def formatted(book):
        book.active["E1"] = "Mu"
        for cell in ("E2", "E3"):
            book.active[cell].number_format = '0.0 "kNm"'

    assert_clean(beams(saved(tmp_path, BEAMS, change=formatted)))


def test_a_hidden_sheet_never_wins_unasked_and_a_visible_rival_is_named(tmp_path):
    def with_older(state):
        def add(book):
            older = book.create_sheet("Lama ")
            older.sheet_state = state
            for row in ([*BEAMS[0], "height"], ["B1", "A", 150, 25, 19, 200]):
                older.append(row)

        return saved(tmp_path, BEAMS, change=add)

    assert_clean(beams(with_older("hidden")))
    assert beams(with_older("hidden"), sheet="lama")[0].measured["moment_capacity"].tolist() == [19e6]
    assert "and leaves 'Sheet'" in beams(with_older("visible"))[1]


def test_hidden_rows_and_a_second_table_in_other_units_are_used_and_asked_about(tmp_path):
    path = saved(tmp_path, BEAMS, change=lambda book: setattr(book.active.row_dimensions[3], "hidden", True))
    assert "hidden row(s) 3" in beams(path)[1]
    assert_clean(beams(path, rows="2-3"))
    path = saved(tmp_path, [*BEAMS[:2], [], ["Tabel 2"], [*BEAMS[0][:4], "Mu (Nm)"], [*BEAMS[2][:4], 12500]])
    assert 'rows = "2, 6"' in beams(path)[1]
    assert_clean(beams(path, rows="2, 6"))


def test_words_ditto_marks_grades_and_bars_in_cells(tmp_path):
    rows = [
        ["lab", "Code", "mode", "fc", "bars", "Mu (kNm)"],
        ["A", "BK-1", "Lentur", "K-250", "3D10", 9],
        ['"', "BK-2", "LENTUR", "25,3 ± 1,2", "2Ø8", 7],
    ]
    found, doubts = beams(saved(tmp_path, rows), group="lab", mode="mode", filter="mode == 'lentur'")
    assert (found.groups.tolist(), found.modes.tolist(), doubts) == (["A", "A"], ["Lentur", "Lentur"], "")
    assert found.inputs["fc"] == approx([0.83 * 24.516625, 25.3]) and found.inputs["steel_area"] == approx(
        [235.619, 100.531], rel=1e-5
    )


@pytest.mark.parametrize(
    ("entry", "asked"),
    [
        ({"expression": "Pu * a / 2", "unit": "kN*m"}, False),
        ("Pu * a / 2", False),
        ({"expression": "Pu * a / 2 / 1e6", "unit": "kN*m"}, False),
        ({"expression": "P_kN * 0.5", "unit": "kN*m"}, False),
        ({"expression": "Pu * 0.5", "unit": "kN*m"}, True),
        ("P_kN * a / 2", True),
    ],
)
def test_an_expression_converts_its_columns_once(tmp_path, entry, asked):
    path = saved(tmp_path, [["Pu (kN)", "a (m)", "P_kN"], [19, 1, 19], [25, 1, 25]])
    found, doubts = beams(path, measured={"moment_capacity": entry})
    assert bool(doubts) == asked and (asked or found.measured["moment_capacity"] == approx([9.5e6, 12.5e6]))


@pytest.mark.slow
def test_check_and_the_report_say_what_was_read(command, tmp_path):
    saved(tmp_path, [["Uji tarik"], [], *COUPONS, ["Rata-rata", None, MEAN]])
    write(tmp_path / "s.toml", coupon_study("t.xlsx"))
    lines = {" ".join(line.split()) for line in command("check", "s.toml")[1].splitlines()}
    told = [
        "File t.xlsx, sheet Sheet",
        "header rows 3",
        "rows used 4-11 (8 in all)",
        "rows left out 12",
        "rows hidden none",
    ]
    assert lines >= {*told, "column yield (MPa) 355.2 to 380.1 MPa, written in MPa"}
    fm.run(tmp_path / "s.toml", out=tmp_path / "r")
    assert "<td>4-11 (8 in all)</td>" in (tmp_path / "r/report.html").read_text(encoding="utf-8")


@pytest.mark.slow
@pytest.mark.parametrize(("count", "is_listed"), [(20, True), (40, False)])
@pytest.mark.parametrize("odd", ["broken", 370000])
def test_every_doubt_offers_a_list_of_rows_up_to_the_same_length(tmp_path, odd, count, is_listed):
    """Only every second row has a value, so no two numbers of the list join into a range."""
    values = [*(YIELDS[i % 8] + i for i in range(count)), odd]
    rows = [row for i, value in enumerate(values) for row in ([f"K{i}", value], [f"L{i}", ""])]
    doubts = coupons(saved(tmp_path, [["name", "yield"], *rows], "csv"))[1]
    assert ('rows = "2, 4, 6, ' in doubts, "listing them under rows" in doubts) == (is_listed, not is_listed)
