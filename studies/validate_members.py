"""Accuracy of the member's shear, corroded bars, cracking load and yield deflection on public tests.

    python studies/validate_members.py DATA_FOLDER

DATA_FOLDER holds shear/no-stirrups.csv, shear/frp.mat, corroded-bars/bars.csv, cracking/bosco1990.csv and
rc-beams/responses.xlsx. docs/validation.md credits each.
"""

import argparse
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from reproduce import show
from scipy.io import loadmat

import ferromodel as fm

HEADER = ["n", "Mean", "COV", "Below 1"]
SCHEMES = {"W": "full", "U": "u", "Side": "sides"}


def predicted(output: str, **inputs: Any) -> np.ndarray:
    return fm.evaluate("member", output, **inputs)[output].values


def scatter(ratios: np.ndarray) -> list[str]:
    mean = ratios.mean()
    return [str(len(ratios)), f"{mean:.2f}", f"{ratios.std(ddof=1) / mean:.2f}", f"{100 * np.mean(ratios < 1):.0f} %"]


def columns(table: pd.DataFrame, **headers: str) -> dict[str, np.ndarray]:
    return {name: table[header].to_numpy(float) for name, header in headers.items()}


def without_stirrups(data: Path) -> None:
    """The table has no heights, which the formulas do not use."""
    table = pd.read_csv(data / "shear" / "no-stirrups.csv")
    beams = columns(table, width="bw_mm", depth="d_mm", steel_area="As_mm2", fc="fc_MPa")
    methods = {
        "`aci318`, `sni2019`": {"code": "sni2019"},
        "`aci318_19`": {"code": "aci318_19"},
        "`eurocode`": {"shear_method": "eurocode"},
    }
    rows = []
    for name, method in methods.items():
        ratios = 1e3 * table["Vu_kN"].to_numpy() / predicted("shear_capacity", **beams, **method)
        rows += [[name, "all", *scatter(ratios)], [name, "d > 600 mm", *scatter(ratios[beams["depth"] > 600])]]
    show("Shear without stirrups, measured over predicted", ["Method", "Beams", *HEADER], rows)


def with_wraps(data: Path) -> None:
    """The table has no longitudinal steel, so V_c is 0.17 √f. Stirrups are taken to have two legs."""
    sheets = loadmat(data / "shear" / "frp.mat")
    number = sheets["TEST_DATABASE_NUM"][3:].T
    stirrup_type, scheme = (np.array([str(cell[0]) for cell in sheets["tmpTXT"][3:, column]]) for column in (12, 20))
    tied = stirrup_type != "NA"
    beams = dict(fc=number[3], width=number[4], height=number[5], depth=number[6], code="sni2019")
    beams |= dict(stirrup_area=np.where(tied, np.pi * number[13] ** 2 / 2, 0))
    beams |= dict(stirrup_spacing=np.where(tied, number[14], 100), stirrup_fy=np.where(tied, number[16], 400))
    beams |= dict(wrap=[SCHEMES[word] for word in scheme], wrap_depth=number[6] - number[8], wrap_angle=number[27])
    beams |= dict(wrap_modulus=number[21], wrap_thickness=number[22], wrap_rupture_strain=number[23] / number[21])
    beams |= dict(wrap_width=np.minimum(number[24], number[25]), wrap_spacing=number[25])
    ratios = 1e3 * number[29] / predicted("shear_capacity", **beams)
    rows = [[f"`{wrap}`", *scatter(ratios[scheme == word])] for word, wrap in SCHEMES.items()]
    show("Shear with FRP, measured over predicted", ["Wrap", *HEADER], [["all", *scatter(ratios)], *rows])


def corroded_bars(data: Path) -> None:
    """Each bar's yield force is taken over that of its own study's controls of the same diameter and grade."""
    table = pd.read_csv(data / "corroded-bars" / "bars.csv").rename(columns=str.strip)
    table["study"] = table["Author, Specimen Name"].str.extract(r"^(.*?\d{4}\w?)")
    batch = [table[name] for name in ("study", "Nominal Diameter", "Bar_Grade")]
    table["left"] = table["Fy"] / table["Fy"].where(table["Mass Loss"] == 0).groupby(batch).transform("mean")
    bars = table[(table["Mass Loss"] > 0) & table["left"].notna()]
    loss, left = bars["Mass Loss"].to_numpy() / 100, bars["left"].to_numpy()
    ours = predicted("steel_ratio", width=100, height=200, depth=100, steel_area=100, mass_loss=loss) / 0.01
    rows = []
    for low, high in ((0, 10), (10, 20), (20, 40), (40, 100)):
        here = (100 * loss > low) & (100 * loss <= high)
        figures = (left[here].mean(), ours[here].mean(), (left - ours)[here].std(ddof=1))
        rows.append([f"{low} to {high} %", str(here.sum()), *(f"{figure:.2f}" for figure in figures)])
    title = f"Yield force left in {len(bars)} corroded bars; the best slope is {loss @ (1 - left) / (loss @ loss):.2f}"
    show(title, ["Mass loss", "n", "Measured", "Predicted", "Deviation"], rows)


def cracking(data: Path) -> None:
    table = pd.read_csv(data / "cracking" / "bosco1990.csv")
    beams = columns(table, width="b_mm", height="h_mm", span="span_mm", fc="fcm_MPa")
    ratios = 1e3 * table["P_crack_kN"].to_numpy() / predicted("cracking_load", **beams, loading="central")
    rows = [[f"{height:g} mm", *scatter(ratios[beams["height"] == height])] for height in np.unique(beams["height"])]
    show("Cracking load, measured over predicted", ["Height", *HEADER], [["all", *scatter(ratios)], *rows])


def yield_deflection(data: Path) -> None:
    """The table gives each beam's length, and not its span."""
    table = pd.read_excel(data / "rc-beams" / "responses.xlsx", "Disp_y")
    table = table[table["Corrosion_Method"].str.strip() == "C"]
    beams = columns(table, width="W (mm)", height="D (mm)", fc="fc (MPa)", fy="fy (MPa)")
    other = columns(table, cover="Bottom Cover (mm)", ratio="Tension Ratio (%)", length="L (mm)", a="Shear Span (mm)")
    beams["depth"] = beams["height"] - other["cover"]
    beams["steel_area"] = other["ratio"] / 100 * beams["width"] * beams["height"]
    beams["service_moment"] = predicted("yield_moment", **beams)
    rows = []
    for share in (0.8, 0.9, 1.0):
        span = dict(span=share * other["length"], shear_span=np.minimum(other["a"], share * other["length"] / 2))
        row = [f"{share:.1f} × length", str(len(table))]
        for code in ("sni2019", "aci318_19"):
            ratios = table["Disp_y"].to_numpy(float) / predicted("applied_deflection", **beams, **span, code=code)
            row += [f"{np.median(ratios):.2f}", f"{ratios.max():.1f}"]
        rows.append(row)
    header = ["Span", "n", "Median, Branson", "Worst", "Median, `aci318_19`", "Worst"]
    show("Deflection at yield, measured over predicted", header, rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    data = parser.parse_args().data
    warnings.simplefilter("ignore")
    try:
        for compare in (without_stirrups, with_wraps, corroded_bars, cracking, yield_deflection):
            compare(data)
    except (fm.StudyError, OSError) as error:
        parser.exit(2, f"{error}\n")


if __name__ == "__main__":
    main()
