"""Test tables as labs keep them. The model is `width * depth`, so every ratio is known by eye."""

import re

import openpyxl
import pytest
from pytest import approx
from support import BEAM, ROOT, faults, flagged, warnings_of

import ferromodel as fm
from ferromodel.reading.tables import workbooks

CLEAN = "lab,b,depth,area\nA,150.5,100,30100\nA,200,50,20000\nBé,100,1200,240000\n"


def study(path, **tests):
    entry = {"file": path, "group": "lab", "columns": {"width": "b"}, "measured": {"section": "area"}} | tests
    return {"inputs": {"width": "1 mm", "depth": "1 mm"}, "outputs": {"section": "width * depth"}, "tests": entry}


def table(tmp_path, text, encoding="utf-8"):
    (tmp_path / "t.csv").write_bytes(text.encode(encoding))
    return tmp_path / "t.csv"


def read(path, **tests):
    return fm.run(study(path, **tests))["tests"].dataset


def assert_clean(found):
    assert found["ratio"].values[0] == approx([2, 2, 2]) and found["group"].values.tolist() == ["A", "A", "Bé"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings(tmp_path, encoding):
    assert_clean(read(table(tmp_path, CLEAN.replace("\n", "\r\n"), encoding)))


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", ";").replace(".", ",").replace("1200", "1.200"),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "Beam tests, 2024\n\n" + CLEAN.replace("\nBé", "\n,,,\n\nBé"),
        CLEAN.replace("area\n", "area\n,mm,mm,-\n").replace("\nA,200", "\n,200"),
        " Lab , b (cm) ,Depth [m],area\nA,15.05,0.1,30100\nA,20,0.05,20000\nBé,10,1.2,240000",
        CLEAN.replace("1200", '"1,200"').replace("200,50", "20 cm,50"),
    ],
)
def test_layouts(tmp_path, text):
    assert_clean(read(table(tmp_path, text)))


def test_workbook_with_merged_cells_a_side_list_and_an_unsaved_formula(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet("Beams")
    for row in (
        ["Title"],
        ["lab", "b ", "depth", "area"],
        ["A", 150.5, 100, 30100],
        [None, 200, "50", 20000],
        ["Bé", 100, 1200, 240000],
        ["C", "=1+1", 1, 1],
    ):
        sheet.append(row)
    sheet.merge_cells("A3:A4")
    sheet["H9"] = "a reference"
    book.save(tmp_path / "t.xlsx")
    assert_clean(found := read(tmp_path / "t.xlsx"))
    assert found["unused_row"].values.tolist() == [6] and "no stored value" in found["unused_reason"].item()


def test_a_cell_formatted_as_a_percentage(tmp_path):
    book = openpyxl.Workbook()
    for row in (["pyrophyllite_pct", "f"], [0.15, 28.4]):
        book.active.append(row)
    book.active["A2"].number_format = "0%"
    book.save(tmp_path / "t.xlsx")
    tests = {"file": tmp_path / "t.xlsx", "measured": {"concrete_strength": "f"}}
    assert fm.run({"model": "concrete", "inputs": {"fc": 20}, "tests": tests})["tests"]["ratio"].item() == approx(1)


def test_every_unused_row_is_listed_with_its_number_and_reason(tmp_path):
    results = fm.run(
        study(
            table(tmp_path, CLEAN + "C,,1,1\nC,abc,1,1\nC,1,1,-\nC,1,5,1,1\nAverage,1,1,1\nD,1,1,1\n"),
            filter="lab != 'D'",
        )
    )
    found = results["tests"].dataset
    assert_clean(found)
    causes = ["is empty", "'abc'", "not above 0", "more cells", "summary row", "filter"]
    assert found["unused_row"].values.tolist() == [5, 6, 7, 8, 9, 10] and "cannot use 4 row(s)" in warnings_of(results)
    assert all(cause in reason for cause, reason in zip(causes, found["unused_reason"].values, strict=True))


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ('lab,b,depth,area\nA,"1,200",2,3\n', {}, "'1,200' in row 2"),
        ("lab;b;depth;area\nA;1.200;2;3\n", {}, "ambiguous"),
        ("lab,b,b,depth,area\nA,1,2,2,3\n", {}, "columns 2 and 3"),
        ("lab,b (m),depth,area\nA,1,2,3\n", {"columns": {"width": {"column": "b", "unit": "mm"}}}, "says m"),
        ("lab,b (kN),depth,area\nA,1,2,3\n", {}, "wrong kind of unit"),
        (CLEAN, {"columns": {"width": "bb"}}, "no header"),
        (CLEAN, {"columns": {"widht": "b"}}, "Did you mean width?"),
        (CLEAN, {"filter": "lab == 'Z'"}, "no row holds"),
        ("x,y\n1,2\n", {}, "no header row"),
        ("lab,b,depth,area\n", {}, "no usable row"),
        ("PK\x03\x04broken", {}, "not a readable xlsx"),
    ],
)
def test_faulty_files(tmp_path, text, options, message):
    assert message in faults(study(table(tmp_path, text), **options))


def test_a_misspelt_header_an_odd_bias_and_a_row_with_only_a_name_are_reported(tmp_path):
    tests = {"file": table(tmp_path, "beam,frp_layer,M\nA,1,172 kNm\nB,,\n"), "measured": {"moment_capacity": "M"}}
    text = warnings_of(fm.run({"model": "member", "inputs": BEAM, "tests": tests}))
    assert "If it is frp_layers" in text and "Check its unit" in text and "row 3: M is empty" in text


def test_the_decimal_mark_can_be_given(tmp_path):
    path = table(tmp_path, "lab;b;depth;area\nA;1.200;1;2.400\n")
    assert [read(path, decimal=mark)["predicted"].item() for mark in ",."] == approx([1200, 1.2])


@pytest.mark.parametrize("area", [0.03, 30, 3e7])
def test_a_thousandfold_ratio_stops_the_run_and_names_the_column(tmp_path, area):
    path = table(tmp_path, f"lab,b,depth,area\nA,150,200,{area}\nA,100,310,{area}\nB,200,140,{area}\n")
    with pytest.raises(fm.StudyError, match=r"measured.section reads 'area' of .*t.csv .* unit = "):
        read(path)


def test_column_expressions_defaults_and_maps(tmp_path):
    path = table(tmp_path, "lab,h,cover (cm),size,area\nA,120,2,S,20000\nA,70,,L,20000\nBé,120,2,L,40000\n")
    columns = {
        "c": {"column": "cover", "default": 20},
        "depth": "h - c",
        "width": {"column": "size", "map": {"S": 100, "L": 200}},
    }
    assert_clean(read(path, columns=columns))


def test_a_blank_matters_only_where_it_is_read_and_impossible_rows_are_flagged(tmp_path):
    rows = [
        "-,-,0,,158,9",
        "100,376,1,26100,158,18",
        "100,376,1,,158,18",
        "-,-,0,,250,9",
        "100,376,1,26100,158,18",
        "-,-,1,26100,158,60",
        "-,-,1,26100,158,4",
    ]
    path = table(tmp_path, "top_steel_area,top_fy,frp_layers,frp_modulus,depth,M (kN·m)\n" + "\n".join(rows))
    found = fm.run({"model": "member", "inputs": BEAM, "tests": {"file": path, "measured": {"moment_capacity": "M"}}})[
        "tests"
    ].dataset
    assert dict(
        zip(found["unused_row"].values, (r.split()[0] for r in found["unused_reason"].values), strict=True)
    ) == {4: "frp_modulus", 5: "depth"}
    assert [
        found["specimen"].values[flagged(found["flags"], f)].tolist()
        for f in ("duplicate", "above_bound", "below_unstrengthened")
    ] == [[6], [7], [8]]
    assert (
        found["count"] == 5
        and found["count_screened"] == 2
        and found["bias_screened"].item() == approx(found["ratio"][0, :2].mean().item())
    )


def test_an_xls_workbook_with_merged_cells_in_its_header_and_its_body():
    """The table starts at B3. A ^ marks a cell that is merged with the one above, and a < with the one to its left.

    beam  lab  Size (cm)  <
    ^     ^    width      depth  area
    B1    A    15         10     30000
    B2    ^    ^          25     75000
    B3    B    20         <      80000
    B4    ^               30     120000
    B5    C    10         45     90000
    """
    path = ROOT / "tests/reading/workbooks/merged.xls"
    assert workbooks.pages(path.read_bytes())[0].sees_merges  # so "Size (cm)" is not guessed to cover the area too
    results = fm.run(study(path, columns={"width": "width", "depth": "depth"}))
    found = results["tests"].dataset
    assert found["predicted"].values[0] == approx([150 * 100, 150 * 250, 200 * 200, 100 * 450])
    assert found["ratio"].values[0] == approx([2, 2, 2, 2]) and found["group"].values.tolist() == ["A", "A", "B", "C"]
    assert re.search("cannot use 1 row.*row 8: .*width is empty", warnings_of(results))
