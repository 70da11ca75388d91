"""The cheapest choice that passes every check and target β, verified by a run with other samples."""

import math
from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import partial

import numpy as np
import xarray as xr

from ..engine.jobs import Arrays, Block, Field, Job
from ..engine.runner import Runner
from ..mechanics.arrays import Array
from ..models.declare import Output
from ..probability.limit_state import Options
from ..study import schema
from ..study.grid import Axis
from ..study.scope import Scope
from ..study.settings import CHECK, COST, target_betas
from ..study.study import LIMIT_STATE, Study
from ..unit_names import UNKNOWN_UNIT
from . import common, reliability
from .common import Outcome

VARIABLES = {
    "feasible": (Output("1", "1 where every check and target is met"), ()),
    "cost": (Output(UNKNOWN_UNIT, "Cost"), ()),
    "margin": (
        Output("1", "Margin, as a share of the demand or of the target β; negative fails"),
        ("check",),
    ),
    "beta": (Output("1", "Reliability index β"), ("limit_state",)),
    "status": (reliability.STATUS, ("limit_state",)),
    "beta_error": (Output("1", "Standard error of β"), ("limit_state",)),
}
NAMES = (*VARIABLES, "check", "limit_state", "governing", "verified", "beta_verified", "target_beta")
_SCAN, _HALVINGS = 13, 18


def _entry(study: Study) -> tuple[schema.Design, dict[str, float]]:
    entry = study.settings.design
    assert entry is not None
    return entry, target_betas(study, entry.target_beta)


def _method(study: Study, verifying: bool) -> tuple[str, Options]:
    """A design never rests on FORM alone."""
    method, options = reliability.settings(study)
    if verifying:
        return "auto", replace(options, seed=options.seed + 1, samples=None)
    return "auto" if method in ("form", "sorm") else method, options


def _assess(study: Study, given: Mapping[str, Array], size: int, verifying: bool = False) -> Arrays:
    """All of VARIABLES for the `size` designs whose values are the columns `given`."""
    from scipy.stats import norm

    entry, targets = _entry(study)

    def columns(values: list[Array]) -> Array:
        return np.hstack([np.zeros((size, 0)), *(np.broadcast_to(np.reshape(v, (-1, 1)), (size, 1)) for v in values)])

    with Scope(study, given) as scope:
        checks = [study.formulas[CHECK + name] for name in entry.checks]
        cost, met, margins = (
            scope[COST],
            columns([c(scope) for c in checks]),
            columns([c.margin(scope) for c in checks]),
        )
    found = [reliability.solve(study, state, given, size, *_method(study, verifying)) for state in targets]
    beta, status, error = (columns([f[key] for f in found]) for key in ("beta", "status", "pf_error"))
    wanted, cost = np.array(list(targets.values())), columns([cost])[:, 0]
    with np.errstate(all="ignore"):
        error = np.where(np.isfinite(beta), error / norm.pdf(beta), 0.0)
    feasible = (met == 1).all(axis=1) & (beta >= wanted).all(axis=1) & np.isfinite(cost)
    margin = np.hstack([margins, beta / wanted - 1])
    return {
        "feasible": feasible,
        "cost": cost,
        "margin": margin,
        "beta": beta,
        "status": status,
        "beta_error": error,
    }


def _scanned(study: Study) -> Study:
    """The study with its continuous input as one more axis."""
    axes = {
        name: Axis(np.linspace(*study.bounds[name], _SCAN), study.describe(name).unit) for name in _entry(study)[0].vary
    }
    return replace(study, grid=study.grid | axes, inputs={k: v for k, v in study.inputs.items() if k not in axes})


def _columns(study: Study, block: Block, values: Mapping[str, Array]) -> dict[str, Array]:
    return study.cells(block.slices) | {
        name: v[(*block.slices.values(), ...)].reshape(-1, 1) for name, v in values.items()
    }


def _at(study: Study, values: Mapping[str, Array], verifying: bool, block: Block) -> Arrays:
    return _assess(study, _columns(study, block, values), block.size, verifying)


def _bisect(study: Study, name: str, ends: Mapping[str, Array], block: Block) -> Arrays:
    """The least passing value between a failing one and a passing one."""
    low, high = (ends[key][(*block.slices.values(), ...)].reshape(-1, 1) for key in ("low", "high"))
    cells = study.cells(block.slices)
    for _ in range(_HALVINGS if np.any(low < high) else 0):
        middle = (low + high) / 2
        passes = _assess(study, cells | {name: middle}, block.size)["feasible"][:, None]
        low, high = np.where(passes, low, middle), np.where(passes, middle, high)
    return _assess(study, cells | {name: high}, block.size) | {"size": high[:, 0]}


def _job(study: Study, key: str, sizes: dict[str, int], work: Array, more: tuple[str, ...] = ()) -> Job:
    entry, targets = _entry(study)
    lengths, types = (
        {"check": len(entry.checks) + len(targets), "limit_state": len(targets)},
        {"feasible": "i1", "status": "i1"},
    )
    fields = {
        name: Field(tuple(lengths[d] for d in dims), types.get(name, "f8")) for name, (_, dims) in VARIABLES.items()
    }
    each = 1 + len(targets) * reliability.evaluations_per_cell(*_method(study, False), len(study.random))
    cells = math.prod(sizes.values())
    trial = partial(common.trial_samples, study, LIMIT_STATE + next(iter(targets))) if targets else lambda: 1e4
    most = common.block_cells(cells, min(int(2**22 / each), 2**16), 64)
    return Job(
        "design",
        f"design {key}",
        sizes,
        fields | dict.fromkeys(more, Field()),
        work,
        most,
        cells * each,
        trial,
    )


def jobs(study: Study) -> list[Job]:
    wide = _scanned(study)
    job = _job(wide, "scan", wide.shape, partial(_at, wide, {}, False))
    return [replace(job, evaluations=job.evaluations * (3 if _entry(study)[0].vary else 1.3))]


def _dataset(study: Study, axes: Mapping[str, int], found: Arrays) -> xr.Dataset:
    entry, targets = _entry(study)
    cost = study.formulas[COST]
    specs = VARIABLES | {"cost": (Output(study.describe(cost.text).unit, f"Cost: {cost.text}"), ())}
    variables = {
        k: ((*axes, *dims), np.asarray(found[k]), common.attributes(spec)) for k, (spec, dims) in specs.items()
    }
    coords = common.grid_coordinates(study, axes) | {
        "check": common.coordinate("check", [*entry.checks, *(f"beta_{state}" for state in targets)], "Check"),
        "limit_state": common.coordinate("limit_state", list(targets), "Limit state"),
        "target_beta": common.coordinate("limit_state", list(targets.values()), "Target β"),
    }
    data = xr.Dataset(variables, coords)
    return data if targets else data.drop_dims("limit_state")


def _worst(data: xr.Dataset) -> xr.DataArray:
    return data["margin"].fillna(-np.inf).min("check")


def _sized(study: Study, runner: Runner, space: xr.Dataset, name: str) -> xr.Dataset:
    """Each candidate at its least passing value of `name`, or at its nearest miss."""
    wide, any_pass = _scanned(study), space["feasible"].any(name).values
    first = np.where(any_pass, space["feasible"].values.argmax(axis=-1), _worst(space).values.argmax(axis=-1))
    points = wide.grid[name].values
    ends = {"low": np.asarray(points[np.maximum(first - any_pass, 0)]), "high": np.asarray(points[first])}
    (found,) = runner.run([_job(study, "size", study.shape, partial(_bisect, wide, name, ends), ("size",))])
    return _dataset(study, study.shape, found).assign({name: (tuple(study.shape), np.asarray(found["size"]))})


def _best(candidates: xr.Dataset, choose: list[str]) -> dict[str, xr.DataArray]:
    """Positions of the cheapest passing candidate, with the wider margin between equals, or of the nearest miss."""
    if not choose:
        return {}
    passes, worst = candidates["feasible"] == 1, _worst(candidates).clip(-1e300, 1e300)
    cost = candidates["cost"].where(passes, np.inf)
    score = worst.where(~passes.any(choose) | (cost == cost.min(choose)), -np.inf)
    return {str(axis): place for axis, place in score.argmax(choose).items()}


def _described(dims: Iterable[Hashable], values: Array, meaning: str, unit: str = "1") -> xr.Variable:
    return xr.Variable(tuple(dims), values, {"units": unit, "long_name": meaning})


def _with_choice(study: Study, data: xr.Dataset, chosen: Mapping[str, Array]) -> xr.Dataset:
    """Each chosen value under its name, empty where nothing is feasible, and the governing check."""
    dims, feasible = data["feasible"].dims, data["feasible"].values == 1
    for name, values in chosen.items():
        spec = study.describe(name)
        kind, nothing = (object, "") if spec.choices else (float, np.nan)
        nearest = np.asarray(common.texts(spec.choices)[values] if spec.choices else values, dtype=kind)
        data[name] = _described(dims, np.where(feasible, nearest, nothing).astype(kind), spec.meaning, spec.unit)
        data[f"nearest_{name}"] = _described(
            dims, nearest, f"{spec.meaning}: the choice, or the nearest miss", spec.unit
        )
    governing = data["check"].values[data["margin"].fillna(-np.inf).values.argmin(axis=-1)]
    return data.assign(governing=_described(dims, np.asarray(governing, dtype=object), "Check with the least margin"))


def _verified(data: xr.Dataset, again: Arrays) -> xr.Dataset:
    allowance = np.minimum(3 * np.hypot(again["beta_error"], data["beta_error"].values), 0.1)
    confirmed = data["feasible"].values * (again["beta"] + allowance >= data["target_beta"].values).all(axis=-1)
    return data.assign(
        beta_verified=_described(data["beta"].dims, again["beta"], "β from an independent run"),
        verified=_described(data["feasible"].dims, confirmed, "1 where that run confirms the targets"),
    )


def _warnings(data: xr.Dataset) -> Iterator[str]:
    feasible = data["feasible"].values == 1
    if "verified" in data:
        if doubtful := np.count_nonzero(feasible & (data["verified"].values == 0)):
            yield f"An independent reliability run does not confirm {doubtful} chosen design(s). See beta_verified."
        for state in data["limit_state"].values:
            statuses = data["status"].sel(limit_state=state).values
            yield from (
                f"Design, limit state {state}: {text}."
                for code, text in reliability.CAUTIONS.items()
                if code in statuses
            )
    if not feasible.all():
        count = f"{np.count_nonzero(~feasible)} of {feasible.size} cases" if feasible.ndim else "this case"
        yield f"No design is feasible in {count}. The margins shown there are those of the nearest miss."


def run(study: Study, runner: Runner) -> Outcome:
    (entry, targets), wide = _entry(study), _scanned(study)
    choose = list(dict.fromkeys(entry.choose))
    space = candidates = _dataset(wide, wide.shape, runner.run(jobs(study))[0])
    for name in entry.vary:
        candidates = _sized(study, runner, space, name)
    places, rest = _best(candidates, choose), study.sizes(set(study.grid) - set(choose))
    data = candidates.drop_vars(choose).isel(places).transpose(*rest, ...)
    chosen = {axis: np.asarray(study.grid[axis].values[at.transpose(*rest).values]) for axis, at in places.items()}
    chosen |= {name: data[name].values for name in entry.vary}
    data = _with_choice(study, data, chosen)
    if targets:
        data = _verified(data, runner.run([_job(study, "verify", rest, partial(_at, wide, chosen, True))])[0])
    attrs = {"chosen": " ".join(chosen)}
    return Outcome(
        {"design": data.assign_attrs(attrs), "design_space": space.assign_attrs(attrs)}, list(_warnings(data))
    )
