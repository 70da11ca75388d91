"""Speed beside a peer in the same run, and time and memory at scale. Every pair of answers is compared.

    python studies/benchmark.py [NAME ...]

A slow peer is timed on a part of the work and scaled up. Each time is the best of three, after a warm-up.
"""

import io
import os
import re
import subprocess
import sys
import tarfile
import tempfile
import time
import tomllib
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import peers
import psutil
import tomli_w
from problems import PUBLIC
from scipy import stats

import ferromodel as fm
from ferromodel.probability import sensitivity as estimators
from ferromodel.probability import slicing
from ferromodel.reading.toml import dump_toml

ROOT = Path(__file__).parents[1]
FIVE_AXIS = ROOT / "configs" / "five-axis.toml"
FIRST_FIVE_AXIS = ROOT / "tests/formats/1/examples/five-axis.toml"
FIRST_RELEASE = "79626ef"
FLOOR = "import xarray, dask, zarr, matplotlib.pyplot"
FOUR_CELLS = {
    "model": "member",
    "inputs": dict(
        width=150,
        height=200,
        depth=158,
        steel_area=150.8,
        bar_diameter=8,
        fy=376,
        fc="22 MPa",
        span="3 m",
        service_moment="4 kN*m",
    ),
    "grid": {"frp_layers": [0, 1, 2, 3]},
}
# Run by this release and by the first, in a process of its own. It prints the seconds of the second run.
TIMED_RUN = """
import sys, time, warnings, ferromodel as fm
warnings.simplefilter("ignore")
for _ in range(2):
    start = time.perf_counter()
    found = fm.run(sys.argv[1])["reliability"]
assert found["beta"].size == 1000 and (found["status"] == 0).all()
print(time.perf_counter() - start)
"""
SIX = PUBLIC["RP8"][0]["random"]
MARGIN = "k*(x1 + 2*x2 + 2*x3 + x4) - 5*x5 - 5*x6"


def timed(work: Callable[[], Any], repeats: int = 3) -> tuple[float, Any]:
    times, result = [], work()
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def row(work: str, peer: str, ours: float, theirs: float, goal: float) -> str:
    return f"| {work} | {peer} | {ours:.3g} s | {theirs:.3g} s | {theirs / ours:,.1f} × | {goal:,g} × |"


def capacity() -> Iterator[str]:
    rng, n = np.random.default_rng(1), 10**6
    s = {"width": rng.uniform(150, 400, n), "height": rng.uniform(250, 600, n), "fc": rng.uniform(22, 50, n)}
    s |= {"depth": s["height"] - 45, "fy": rng.uniform(280, 500, n), "frp_layers": rng.integers(1, 4, n).astype(float)}
    s["steel_area"] = rng.uniform(0.004, 0.012, n) * s["width"] * s["depth"]
    ours, found = timed(lambda: fm.evaluate("member", "moment_capacity", **s)["moment_capacity"].values)
    some = [{name: values[i] for name, values in s.items()} for i in range(40)]
    theirs, other = timed(lambda: [peers.structuralcodes_capacity(one, True, "fiber") for one in some], 1)
    np.testing.assert_allclose(found[:40], other, rtol=0.01)  # the fibres are coarse
    yield row("Capacity of 1e6 FRP sections", "structuralcodes, fibres", ours, theirs * n / 40, 20000)
    theirs, other = timed(lambda: peers.scipy_capacity(s))
    np.testing.assert_allclose(found, other, rtol=1e-8)
    yield row("The same", "SciPy `find_root`", ours, theirs, 10)
    tees = s | {"flange_width": 3 * s["width"], "flange_thickness": s["height"] / 8}
    flanged, found = timed(lambda: fm.evaluate("member", "moment_capacity", **tees)["moment_capacity"].values)
    other = [peers.structuralcodes_built_up({name: v[i] for name, v in tees.items()}, True) for i in range(5)]
    np.testing.assert_allclose(found[:5], other, rtol=2e-3)
    times = f"{flanged:.3g} s | {ours:.3g} s | {flanged / ours:.1f} × as long"
    yield f"| The same as T-beams | the rectangles | {times} | 2 × |"


def _six(cells: int, **tables: Any) -> dict[str, Any]:
    return {
        "grid": {"k": {"start": 0.9, "stop": 1.2, "num": cells}},
        "random": SIX,
        "limit_states": {"g": MARGIN},
        **tables,
    }


def _function(k: float) -> Any:
    return peers.symbolic(list(SIX), MARGIN.replace("k", str(k)))


def form() -> Iterator[str]:
    ours, found = timed(lambda: fm.run(_six(50_000, reliability={"method": "form"}))["reliability"])
    some, joint = found["beta"][::250, 0], peers.openturns_distribution({"random": SIX})
    theirs, other = timed(
        lambda: [peers.openturns_form(_function(k), joint).getHasoferReliabilityIndex() for k in some.k.values]
    )
    np.testing.assert_allclose(some, other, atol=1e-3)
    yield row("FORM, 6 variables, 50,000 cells", "OpenTURNS, cell by cell", ours, theirs * 250, 500)


def monte_carlo() -> Iterator[str]:
    joint = peers.openturns_distribution({"random": SIX})
    theirs, other = timed(lambda: peers.openturns_sampling(_function(0.9), joint, 2 * 10**6))
    for cells, samples, goal in ((1, 10**7, 4), (1000, 10**5, 20)):
        study = _six(cells, reliability={"method": "monte_carlo", "samples": samples})
        ours, found = timed(lambda study=study: fm.run(study)["reliability"])
        np.testing.assert_allclose(found["pf"][0, 0], other, atol=4 * np.sqrt(other * (1 / samples + 1 / 2e6)))
        yield row(
            f"Monte Carlo, {cells:,} × {samples:.0e} samples",
            "OpenTURNS, large blocks",
            ours,
            theirs * cells * samples / 2e6,
            goal,
        )


def _margin_at(cube: Any) -> Any:
    """The first cell's margin at points of the unit cube."""
    x = {}
    for column, (name, v) in zip(cube.T, SIX.items(), strict=True):
        spread = 1 + (v["std"] / v["mean"]) ** 2
        x[name] = stats.lognorm(np.sqrt(np.log(spread)), scale=v["mean"] / np.sqrt(spread)).ppf(column)
    return 0.9 * (x["x1"] + 2 * x["x2"] + 2 * x["x3"] + x["x4"]) - 5 * x["x5"] - 5 * x["x6"]


def sobol() -> Iterator[str]:
    from SALib.analyze.sobol import analyze
    from SALib.sample.sobol import sample

    seeds, problem = iter(range(9)), {"num_vars": 6, "names": list(SIX), "bounds": [[0, 1]] * 6}
    # A new seed each time, so that drawing the design is part of our time. It is left out of SALib's.
    ours, found = timed(lambda: fm.run(_six(200, seed=next(seeds), sensitivity={"samples": 2**13}))["sensitivity"])
    y = _margin_at(sample(problem, 2**13, calc_second_order=False, seed=1))
    theirs, other = timed(lambda: analyze(problem, y, calc_second_order=False, seed=1))
    np.testing.assert_allclose(found["ST"][0, 0], other["ST"], atol=0.01)
    yield row("Sobol indices with intervals, 200 cells", "SALib, cell by cell", ours, theirs * 200, 20)


def _agree_with_salib(problem: dict[str, Any], cube: Any, y: Any) -> None:
    """On the same points, and before the floor that SALib leaves in δ is taken out."""
    from SALib.analyze import delta, pawn

    points = len(y)
    ours = estimators.analyse(estimators.SamplingDesign("pawn", tuple(range(6)), points, 0), cube.T, y[None])
    np.testing.assert_allclose(ours["median"][0], pawn.analyze(problem, cube, y)["median"], atol=1e-12)
    scores = slicing.normal_scores(y[None])
    grid = np.linspace(scores.min(), scores.max(), 100)
    for x in cube.T:
        slices = slicing.delta_slices(x)
        theirs = delta.calc_delta(scores[0], grid, x, np.linspace(0, points, slices.max() + 2))
        np.testing.assert_allclose(slicing.plischke(scores, slices)[0], theirs, atol=1e-12)


def delta_and_pawn() -> Iterator[str]:
    from SALib.analyze import delta, pawn
    from SALib.sample.latin import sample

    problem = {"num_vars": 6, "names": list(SIX), "bounds": [[0, 1]] * 6}
    # SALib's δ gets 5 resamples in place of its 100, and its PAWN has no interval.
    for method, samples, analyse in (
        ("delta", 2048, lambda x, y: delta.analyze(problem, x, y, 5, method="delta", seed=1)),
        ("pawn", 4096, partial(pawn.analyze, problem)),
    ):
        cube = sample(problem, samples, seed=1)
        _agree_with_salib(problem, cube, _margin_at(cube))
        ours, _ = timed(partial(fm.run, _six(200, sensitivity={"method": method})), 1)
        theirs, _ = timed(partial(analyse, cube, _margin_at(cube)), 1)
        yield row(f"`{method}` with intervals, 200 cells", "SALib, cell by cell", ours, theirs * 200, 20)


def _sweep(strengths: int) -> dict[str, Any]:
    """300 cells for each concrete strength. Capacity depends on every axis."""
    inputs = tomllib.loads(FIVE_AXIS.read_text(encoding="utf-8"))["inputs"]
    inputs = {name: v for name, v in inputs.items() if name not in ("fc", "crack_limit", "span_ratio")}
    grid = {
        "fc": {"start": 20, "stop": 50, "num": strengths},
        "v_f": {"start": 0, "stop": 0.04, "num": 75},
        "frp_layers": [0, 1, 2, 3],
    }
    outputs = ["moment_capacity", "crack_width", "deflection"]
    inputs |= {"stress_ratio": 0.6}
    return {"format": 2, "model": "member", "inputs": inputs, "grid": grid, "sweep": {"outputs": outputs}}


def workers() -> Iterator[str]:
    study = fm.load_study(_sweep(20_000))
    (one, first), (two, second) = (timed(lambda n=n: fm.run(study, workers=n)) for n in (1, 2))
    assert first.identical(second)
    yield row("Member sweep of 6e6 cells, two workers", "one worker", two, one, 1.7)


def auto() -> Iterator[str]:
    """Needs a git checkout, from which the first release is taken."""
    study = tomllib.loads(FIRST_FIVE_AXIS.read_text(encoding="utf-8"))
    study["grid"] |= {"cycles": [1], "v_f": {"start": 0, "stop": 0.04, "num": 10}}
    study["reliability"] = {}
    del study["sensitivity"]
    study["limit_states"] = {"flexure": study["limit_states"]["flexure"]}
    study["inputs"] = {k: v for k, v in study["inputs"].items() if k not in ("crack_limit", "span_ratio")}
    study["random"] = {k: v for k, v in study["random"].items() if not k.endswith("_theta")}
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", FIRST_RELEASE, "ferromodel"], cwd=ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder, filter="data")
        (path := Path(folder) / "study.toml").write_text(dump_toml(study), encoding="utf-8")
        ours, theirs = (
            float(subprocess.check_output([sys.executable, "-c", TIMED_RUN, path], cwd=place))
            for place in (ROOT, folder)
        )
    yield row("`auto` on 1,000 member cells", "the first release", ours, theirs, 1.5)


def command(*arguments: str) -> tuple[float, float]:
    """Seconds and peak GiB of one command."""
    start, peak = time.perf_counter(), 0
    process = psutil.Popen(
        [sys.executable, "-m", "ferromodel", *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    while process.poll() is None:
        try:
            peak = max(peak, process.memory_info().rss)
        except psutil.Error:
            break
        time.sleep(0.005)
    assert process.wait() == 0
    return time.perf_counter() - start, peak / 2**30


def _floor() -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, "-c", FLOOR], check=True)
    return time.perf_counter() - start


def start_up() -> Iterator[str]:
    """Each run follows one of the floor, so that a machine whose pace drifts slows both. The medians are given."""
    yield f"| `ferromodel --help` | | {min(command('--help')[0] for _ in range(5)):.2f} s | | | 0.3 s |"
    with tempfile.TemporaryDirectory() as folder:
        four_cells = Path(folder) / "four.toml"
        four_cells.write_text(tomli_w.dumps(FOUR_CELLS), encoding="utf-8")
        for name, study, goal in (
            ("A study of four cells", four_cells, 3),
            ("The first release's five-axis study", FIRST_FIVE_AXIS, 7),
        ):
            pairs = [(_floor(), command("run", str(study), "--out", f"{folder}/{study.stem}")[0]) for _ in range(5)]
            floor, seconds = np.median(pairs, axis=0)
            times = f"{seconds:.3g} s | {floor:.3g} s | {seconds / floor:.1f} × as long"
            yield f"| {name}, with its report | importing the libraries | {times} | {goal} × |"


def estimates() -> Iterator[str]:
    """What `check` expects of each example, over what its run takes."""
    ratios = []
    for study in sorted(FIVE_AXIS.parent.glob("*.toml")):
        text = subprocess.check_output([sys.executable, "-m", "ferromodel", "check", study], encoding="utf-8")
        (number, unit), *_ = re.findall(r"Estimated time: about (\d+) (s|min)", text)
        with tempfile.TemporaryDirectory() as folder:
            ratios.append(int(number) * (60 if unit == "min" else 1) / command("run", str(study), "--out", folder)[0])
    found = f"{min(ratios):.2f} to {max(ratios):.2f} ×"
    yield f"| `check`'s estimate for each example | its run | | | {found} | 0.5 to 2 × |"


def scale() -> Iterator[str]:
    sampled = [_six(1, reliability={"method": "monte_carlo", "samples": n}) for n in (10**7, 10**8)]
    for name, pair in (("3e7 cells", (_sweep(10**4), _sweep(10**5))), ("1e8 samples", sampled)):
        with tempfile.TemporaryDirectory() as folder:
            found = []
            for study in pair:
                (path := Path(folder) / "study.toml").write_text(tomli_w.dumps(study), encoding="utf-8")
                found.append(command("run", str(path), "--out", str(Path(folder) / "out")))
        (small, _), (large, peak) = found
        yield (
            f"| Stored run of {name} | a tenth of it | {large:.3g} s, {peak:.2f} GiB | {small:.3g} s | "
            f"{large / small:.1f} × as long | 11 ×, 1 GiB |"
        )


def main() -> None:
    every = {
        f.__name__: f
        for f in (capacity, form, monte_carlo, sobol, delta_and_pawn, workers, auto, start_up, estimates, scale)
    }
    if unknown := set(sys.argv[1:]) - set(every):
        sys.exit(f"No benchmark is called {min(unknown)}. Choose from: {', '.join(every)}.")
    warnings.simplefilter("ignore")
    print(f"{os.cpu_count()} cores\n\n| Work | Peer | ferromodel | Peer's time | Ratio | Goal |\n" + "|---" * 6 + "|")
    for name in sys.argv[1:] or every:
        for line in every[name]():
            print(line, flush=True)


if __name__ == "__main__":
    main()
