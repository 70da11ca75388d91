"""Accuracy of the member's capacity on public beam tests, with each published debonding rule.

    python studies/validate.py DATA_FOLDER

DATA_FOLDER holds frp-beams/beams.xlsx (Nanjing Forestry University; GitHub:
NJFUxlab1902/FRP-strengthened-RC-beams-database-and-GUI) and rc-beams/moments.csv (Matthews, Palermo and Scott;
Zenodo 10.5281/zenodo.8062007), as published.
"""

import argparse
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from reproduce import show

import ferromodel as fm

FRP_COLUMNS = {
    **{"width": "b", "height": "h", "depth": "d", "shear_span": "a", "fc": "f_c'", "steel_area": "A_s", "fy": "f_y"},
    **{"top_steel_area": "A_s'", "top_fy": "f_y'", "steel_modulus": {"column": "E_s", "unit": "GPa"}},
    **{"frp_layers": 1, "frp_thickness": "t_f", "frp_width": "A_f / t_f", "frp_strength": "f_fu"},
    "frp_modulus": {"column": "E_f", "unit": "GPa"},
}
COEFFICIENT = {"debonding_coefficient": [0.05, 3.0]}
# Name: the debonding rule, and what is fitted.
CANDIDATES: dict[str, tuple[str, dict[str, list[float]]]] = {
    "`aci`, the default": ("aci", {}),
    "`aci2002`": ("aci2002", {}),
    "`none`": ("none", {}),
    "`said_wu`": ("said_wu", {}),
    "`aci`, coefficient fitted": ("aci", COEFFICIENT),
    "`said_wu`, coefficient fitted": ("said_wu", COEFFICIENT),
}


def frp_tests(data: Path, inputs: dict[str, Any], derived: dict[str, str], **options: Any) -> xr.DataTree:
    tests = {
        "file": data / "frp-beams" / "beams.xlsx",
        "group": "Reference",
        "mode": "Failure mode",
        "columns": FRP_COLUMNS,
    }
    tests["measured"] = {"moment_capacity": {"column": "M_u", "unit": "kN*m"}}
    return fm.run({"model": "member", "inputs": inputs, "derived": derived, "tests": tests | options})


def moments(ratios: np.ndarray) -> list[str]:
    return [str(len(ratios)), f"{ratios.mean():.3f}", f"{ratios.std(ddof=1) / ratios.mean():.3f}"]


def baselines(data: Path) -> tuple[xr.Dataset, np.ndarray]:
    """The guide with every factor at 1, which keeps its cap of 0.9 on the rupture strain; and the screened rows."""
    guide = frp_tests(data, {}, {"frp_rupture_strain": "0.9 * frp_strength / frp_modulus"})["tests"].dataset.isel(
        output=0
    )
    x = {name: guide["input"].sel(parameter=name).values for name in guide["parameter"].values}
    bound = (
        x["steel_area"] * x["fy"] * x["depth"] + x["frp_thickness"] * x["frp_width"] * x["frp_strength"] * x["height"]
    )
    too_low = guide["flags"].values & 4 != 0  # below 0.9 of the unstrengthened capacity
    screened, ratios = (guide["measured"].values <= 1.2 * bound) & ~too_low, guide["ratio"].values
    rows = {
        "all complete rows": ratios,
        "screened: less those over 1.2 × the bound or under 0.9 × unstrengthened": ratios[screened],
        "also less plate-end failures": ratios[screened & (guide["specimen_mode"].values != "PE")],
    }
    show(
        "FRP beams by ACI 440.2R, measured over predicted",
        ["Rows", "n", "Mean", "COV"],
        ([k, *moments(v)] for k, v in rows.items()),
    )
    kinds = guide["specimen_mode"].values
    show(
        "Screened rows by observed failure",
        ["Failure", "n", "Mean", "COV"],
        ([k, *moments(ratios[screened & (kinds == k)])] for k in guide["mode"].values),
    )
    return guide, screened


def controls(data: Path) -> None:
    columns = {"width": "W", "height": "D", "cover": "Bottom Cover", "rho": "Tension Ratio", "depth": "height - cover"}
    tests = {"file": data / "rc-beams" / "moments.csv", "columns": columns | {"steel_area": "rho * width * height"}}
    tests |= {
        "filter": "Corrosion_Method == 'C'",
        "measured": {"moment_capacity": {"column": "M_max_exp", "unit": "kN*m"}},
    }
    ratios = fm.run({"model": "member", "tests": tests})["tests"]["ratio"].values[0]
    show(
        "Uncorroded RC beams, singly reinforced",
        ["n", "Mean", "COV", "Median"],
        [[*moments(ratios), f"{np.median(ratios):.3f}"]],
    )


def candidates(data: Path, guide: xr.Dataset, screened: np.ndarray) -> None:
    """Fitted models are scored only on studies that were left out of their fit."""
    studies = np.unique(guide["group"].values[screened], return_inverse=True)[1]
    count = studies.max() + 1
    weights = np.random.default_rng(1).multinomial(count, np.full(count, 1 / count), 4000)[:, studies]

    def resampled_cov(ratios: np.ndarray) -> np.ndarray:
        return np.sqrt(weights @ ratios**2 * weights.sum(axis=1) / (weights @ ratios) ** 2 - 1)

    rows = []
    base = resampled_cov(guide["ratio"].values[screened])
    keep = " and ".join(f"row != {row}" for row in guide["specimen"].values[~screened])
    for name, (rule, fit) in CANDIDATES.items():
        results = frp_tests(data, {"debonding": rule}, {}, fit=fit, filter=keep)
        ratios = (results["fit"]["held_out_ratio"] if fit else results["tests"]["ratio"]).values[0]
        low, high = np.percentile(resampled_cov(ratios) - base, [2.5, 97.5])
        values = ", ".join(f"{v:.3g}" for v in results["fit"]["value"].values) if fit else ""
        rows.append([name, values, *moments(ratios)[1:], f"{low:+.3f} to {high:+.3f}"])
    show(
        f"Screened rows, {count} studies, ten folds",
        ["Debonding rule", "Fitted", "Mean", "COV", "Change in COV, 95 %"],
        rows,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    data = parser.parse_args().data
    warnings.simplefilter("ignore")
    try:
        guide, screened = baselines(data)
        controls(data)
        candidates(data, guide, screened)
    except fm.StudyError as error:
        parser.exit(2, f"{error}\n")


if __name__ == "__main__":
    main()
