"""Figures, exports and the page, from one run whose every label is awkward."""

import csv
import os
import shutil

import matplotlib
import numpy as np
import openpyxl
import pytest
import xarray as xr
from matplotlib.figure import Figure
from matplotlib.text import Text
from pytest import approx
from support import STANDARD, everything

import ferromodel as fm
from ferromodel.report import gallery, look
from ferromodel.report.figures import canvas

TITLE = "=1+1 </title><script>window.hit = 1</script> $\\frac$ {{ 7*7 }}"
LABEL = "@SUM(A1) <img src=x onerror='window.hit = 1'> $\\frac$"


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    study = everything(folder) | {"title": TITLE}
    study["curves"]["measured"][0]["label"] = LABEL
    study["design"]["checks"] = {LABEL: "phi * moment_capacity >= 9e6"}
    study["tests"]["mode"] = "lab"
    (folder / "tests.csv").write_text((folder / "tests.csv").read_text().replace("A,", LABEL + ","))
    fm.run(study, folder / "out")
    return folder / "out"


@pytest.fixture(scope="module")
def results(out):
    return fm.open_results(out)


def axes():
    return Figure(figsize=(6.4, 4.2), layout="constrained").subplots()


@pytest.mark.slow
def test_every_kind_of_figure_is_drawn_by_a_run(out):
    assert {path.stem.split("-")[0] for path in (out / "figures").iterdir()} == set(fm.plot.__all__) - {
        "morris",
        "response_map",
    }


@pytest.mark.slow
@pytest.mark.parametrize("kind", fm.plot.__all__)
def test_figures_are_labelled_fit_their_frame_and_leave_settings_alone(results, kind):
    if kind == "morris":
        results = fm.run(
            {"random": {"a": STANDARD}, "outputs": {"y": "a**2"}, "sensitivity": {"method": "morris", "samples": 8}}
        )
    before, ax = dict(matplotlib.rcParams), axes()
    assert getattr(fm.plot, kind)(results, ax=ax) is ax and dict(matplotlib.rcParams) == before
    assert ax.get_xlabel() and ax.get_ylabel() and ax.get_title("left")
    ax.figure.draw_without_rendering()
    drawn = ax.figure.get_tightbbox()
    assert drawn.x0 > -0.01 and drawn.y0 > -0.01 and drawn.x1 < 6.41 and drawn.y1 < 4.21


@pytest.mark.parametrize(("top", "multiplier"), [(5, False), (5e7, True)])
def test_a_title_stands_clear_of_the_multiplier_of_the_y_axis(top, multiplier):
    drawn = []

    def draw(ax):
        ax.plot([0, top])
        drawn.append(canvas.finish(ax, "A title"))

    gallery.render(draw, ["png"])
    (ax,) = drawn
    (title,) = (child for child in ax.get_children() if isinstance(child, Text) and child.get_text() == "A title")
    assert bool(ax.yaxis.offsetText.get_text()) == multiplier == (title.get_position()[1] > 1)


def test_long_labels_fit_a_figure_of_one_column():
    ax = Figure(figsize=(8 / 2.54, 6 / 2.54), layout="constrained").subplots()
    canvas.finish(
        ax,
        "A title",
        "a = 1",
        "Short-term deflection at midspan, or at a tip (mm)",
        "Parameter (≈ tied with a neighbour)",
    )
    ax.figure.draw_without_rendering()
    drawn = ax.figure.get_tightbbox()
    assert drawn.x0 >= 0 and drawn.y0 >= 0 and drawn.x1 <= 8 / 2.54 and drawn.y1 <= 6 / 2.54


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["sensitivity", "beta_curves", "importance"])
def test_a_figure_of_one_column_has_smaller_text_and_fits(results, kind):
    drawn = []
    with look.using(look.from_results(results, {"size": (80, 60)})), gallery._house_style():
        gallery.render(lambda ax: drawn.append(gallery.KINDS[kind](results, ax=ax)), ["png"])
        (ax,) = drawn
        box = ax.figure.get_tightbbox()
    assert ax.xaxis.label.get_fontsize() == 7 and ax.get_position().width > 0.3
    assert box.x0 > -0.01 and box.y0 > -0.01 and box.x1 < 80 / 25.4 + 0.01 and box.y1 < 60 / 25.4 + 0.01


@pytest.mark.slow
def test_a_response_shows_the_slice_that_it_names(results):
    ax = fm.plot.response(results, "crack_width", x="cycles", color="live_ratio", at={"frp_layers": 2}, ax=axes())
    assert ax.lines[0].get_ydata() == approx(results["sweep"]["crack_width"].sel(frp_layers=2, live_ratio=2).values)
    assert "frp_layers = 2" in ax.get_title("left") and ax.get_xscale() == "symlog"
    ax = fm.plot.response(results, "moment_capacity", x="frp_layers", ax=axes())
    assert (
        ax.lines[0].get_ydata() == approx(results["sweep"]["moment_capacity"][:, 0, 0].values / 1e6)
        and "kN·m" in ax.get_ylabel()
    )
    assert np.all(ax.get_xticks() % 1 == 0)


@pytest.mark.slow
def test_a_map_has_x_across_and_y_upward(results):
    ax = fm.plot.beta_map(results, "crack_width", x="cycles", y="frp_layers", ax=axes())
    assert np.asarray(ax.images[0].get_array()) == approx(
        results["reliability"]["beta"].sel(limit_state="crack_width", live_ratio=2).values
    )


@pytest.mark.slow
def test_plot_command(out, command):
    assert (
        command(
            "plot",
            out,
            "--output",
            "crack_width",
            "--x",
            "cycles",
            "--facet",
            "frp_layers",
            "--format",
            "svg",
            "--format",
            "pdf",
        )[0]
        == 0
    )
    svg, pdf = ((out / "figures" / f"response-crack_width-cycles-by_frp_layers.{kind}") for kind in ("svg", "pdf"))
    assert "frp_layers = 1" in svg.read_text(encoding="utf-8") and pdf.read_bytes().startswith(b"%PDF")
    svg.unlink(), pdf.unlink()
    assert command("plot", out, "--kind", "load_deflection", "--to", "curve.svg")[0] == 0
    for options, message in [
        (("--output", "crack_widht"), "Did you mean"),
        (("--at", "cycles=7"), "not on the grid"),
        (("--facet", "cylces"), "must be an axis"),
        (("--facet", "cycles", "--at", "cycles=0"), "must be an axis"),
        (("--kind", "morris"), "morris"),
        (("--kind", "section", "--x", "a"), "does not apply"),
    ]:
        status, text = command("plot", out, *options)
        assert status == 2 and message in text


@pytest.mark.slow
def test_csv_holds_units_words_and_exact_values(out, results, command, tmp_path):
    assert command("export", out, "--to", "cells.csv")[0] == 0
    with (tmp_path / "cells.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert [float(row["moment_capacity (N*mm)"]) for row in rows] == results["sweep"][
        "moment_capacity"
    ].values.ravel().tolist()
    assert [float(row["beta[flexure]"]) for row in rows] == results["reliability"]["beta"].values[
        ..., 0
    ].ravel().tolist()
    assert rows[0]["failure_mode"] == "crushing"
    assert command("export", out, "--to", "t.csv", "--table", "tests")[0] == 0
    assert ",'@SUM" in (tmp_path / "t.csv").read_text(encoding="utf-8") and ",@SUM" not in (
        tmp_path / "t.csv"
    ).read_text(encoding="utf-8")


@pytest.mark.slow
def test_an_export_in_kilonewtons_converts_each_column_and_each_row_by_its_own_unit(command, tmp_path):
    study = {
        "grid": {"force": ["2 kN", "4 kN"]},
        "inputs": {"arm": "3 m"},
        "random": {"force": {"dist": "normal", "cov": 0.1}},
        "outputs": {"moment": "force * arm", "twice": "2 * force"},
        "uncertainty": {},
    }
    fm.run(study, out=tmp_path / "r")

    def exported(table):
        assert command("export", "r", "--to", "t.csv", "--table", table, "--units", "kN")[0] == 0
        with (tmp_path / "t.csv").open(encoding="utf-8-sig") as file:
            return list(csv.DictReader(file))

    last = exported("cells")[-1]
    assert [float(last[key]) for key in ("force (kN)", "moment (kN·m)", "twice (kN)")] == [4, 12, 8]
    assert float(last["mean[moment] (kN·m)"]) == pytest.approx(12, rel=0.01)
    by_output = {row["output"]: row for row in exported("uncertainty")[-2:]}
    means = {name: (float(row["mean (as output_unit)"]), row["output_unit"]) for name, row in by_output.items()}
    assert means == {"moment": (pytest.approx(12, rel=0.01), "kN·m"), "twice": (pytest.approx(8, rel=0.01), "kN")}


@pytest.mark.slow
def test_xlsx_holds_no_formula_and_netcdf_the_whole_tree(out, results, command, tmp_path):
    assert command("export", out, "--to", "r.xlsx")[0] == 0 and command("export", out, "--to", "r.nc")[0] == 0
    cells = [cell for sheet in openpyxl.load_workbook(tmp_path / "r.xlsx") for row in sheet.iter_rows() for cell in row]
    assert {TITLE, LABEL} <= {cell.value for cell in cells} and all(cell.data_type != "f" for cell in cells)
    with xr.open_datatree(tmp_path / "r.nc", engine="h5netcdf") as tree:
        xr.testing.assert_equal(tree, results)
        assert tree["sweep"]["crack_width"].attrs["units"] == "mm"


def test_a_table_too_long_for_a_sheet_is_refused(command, tmp_path):
    fm.run({"grid": dict.fromkeys("ab", list(range(1100))), "outputs": {"y": "a", "z": "b"}}, "big", report=False)
    status, text = command("export", "big", "--to", "big.xlsx")
    assert status == 2 and ".csv or .nc" in text and [path.name for path in tmp_path.iterdir()] == ["big"]
    assert "1,210,000 rows" in text and "1,048,575 by 16,384" in text  # Excel's 2²⁰ rows, less the header


@pytest.mark.slow
def test_notebook_displays_escape_the_title(results):
    study = fm.load_study({"title": TITLE, "outputs": {"y": "1"}})
    assert all(
        "<script>" not in item._repr_html_() and "&lt;script&gt;" in item._repr_html_() for item in (study, results)
    )


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("chromium") and not os.environ.get("CI"), reason="needs chromium on the PATH")
def test_the_page_in_a_browser(out, results):
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page, errors, requests = browser.new_context(offline=True).new_page(), [], []
        page.on("pageerror", lambda error: errors.append(error))
        page.on("request", lambda request: requests.append(request.url))
        page.goto((out / "report.html").as_uri())
        assert (
            page.inner_text("h1") == TITLE
            and LABEL in page.inner_text("#tables")
            and page.evaluate("window.hit") is None
        )
        assert page.locator("h2").all_inner_texts()[1:3] == ["Findings", "Warnings"]
        assert f"{results['reliability']['beta'].sel(limit_state='flexure').min():.2f}" in page.inner_text("#findings")
        assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
        page.select_option("#quantity", label="crack_width (mm)")
        page.select_option("#along", label="cycles")
        page.select_option("#lines", label="(none)")
        for plies in (0, 2):
            page.select_option("#axis-0", label=str(plies))
            shown = [float(text.strip(" *")) for text in page.locator("#values td").all_inner_texts()]
            assert shown == approx(results["sweep"]["crack_width"].sel(frp_layers=plies, live_ratio=2).values, rel=1e-3)
            assert f"frp_layers = {plies}" in page.inner_text("#slice") and page.locator("#chart circle").count() == 3
        page.emulate_media(media="print")
        assert not page.is_visible("#explorer") and page.is_visible("#figures")
        assert errors == [] and [url for url in requests if not url.startswith("data:")] == [
            (out / "report.html").as_uri()
        ]
