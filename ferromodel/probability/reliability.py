"""The reliability methods by name, and how `auto` escalates from one to the next."""

from dataclasses import replace

import numpy as np

from . import approximate, importance, missed_regions, monte_carlo, subset
from .distributions import Array
from .limit_state import Estimate, LimitState, Method, Options, Status, in_groups
from .regions import Regions, locate
from .streams import CHUNK, Stream, normals, rounded_samples
from .unexplained_failures import UnexplainedFailures

MONTE_CARLO_SAMPLES = 100_000
_DISAGREEMENT = 3.0  # sampled pf over first-order pf, past which the design points are not trusted


def monte_carlo_samples(options: Options) -> int:
    return rounded_samples(options.sampler, options.samples or MONTE_CARLO_SAMPLES)


def never_varies(g: LimitState, cells: Array, seed: int) -> Array:
    """Whether g keeps one safe value far into every tail. Then nothing random acts on it, as under no load."""
    constant = np.zeros(len(cells), dtype=bool)
    for rows in in_groups(np.arange(len(cells)), 2048):
        wide = normals(seed, Stream.EXPLORE, g.dim, 0, 2048)[:, None] * np.resize([1.0, 2.0, 3.0, 4.0], 2048)
        value = g(wide, cells[rows])
        constant[rows] = (np.fmin.reduce(value, axis=1) == np.fmax.reduce(value, axis=1)) & (value[:, 0] > 0)
    return constant


def _one_batch(g: LimitState, cells: Array, options: Options) -> tuple[Array, Options]:
    plain = replace(options, sampler="random", samples=None)
    return monte_carlo.count(g, cells, plain, CHUNK, [0]), plain


def _without_design_points(g: LimitState, cells: Array, options: Options) -> Estimate:
    """Monte Carlo where the event is common enough, and subset simulation where it is not."""
    counts, plain = _one_batch(g, cells, options)
    samples = np.full(len(cells), CHUNK)
    common = np.minimum(counts[0], CHUNK - counts[0]) >= 20
    rows = np.flatnonzero(common)
    index = 1
    while index * CHUNK < options.max_evaluations:
        rare = np.minimum(counts[0], samples - counts[0])
        rows = rows[(1 / rare - 1 / samples > options.aim**2)[rows]]
        if not rows.size:
            break
        counts[:, rows] += monte_carlo.count(g, cells[rows], plain, (index + 1) * CHUNK, [index])
        samples[rows] += CHUNK
        index += 1
    estimate = monte_carlo.estimate(counts, samples, plain)
    if not common.all():
        estimate.put(~common, subset.simulate(g, cells[~common], counts[0, ~common] > CHUNK / 2, plain))
    return estimate


def _escalate(g: LimitState, estimate: Estimate, cells: Array, options: Options) -> None:
    """Replaces estimates that are in doubt, however small they are, by ones that need no design point."""
    if not cells.size:
        return
    sampled = _without_design_points(g, cells, options)
    # An estimate from a region that was seen is worth more than a bound from a method that missed it.
    missed = np.isin(sampled.status, (Status.NO_FAILURE, Status.ALWAYS_FAILS)) & np.isfinite(estimate.pf[cells])
    estimate.status[cells[missed]] = Status.IMPRECISE
    estimate.error[cells[missed]] = np.fmax(estimate.error[cells], sampled.error)[missed]
    estimate.put(cells[~missed], sampled.take(~missed))


def _auto(g: LimitState, regions: Regions, options: Options) -> Estimate:
    failures = UnexplainedFailures(g, regions, options)
    estimate, ratio, samples = importance.sample(g, failures, options, give_up=_DISAGREEMENT)
    doubtful = (estimate.status != Status.OK) | (ratio > _DISAGREEMENT) | regions.crowded
    _escalate(g, estimate, np.flatnonzero(doubtful), options)
    # Monte Carlo misses nothing that matters. Nor can a region be missed where the origin is on the rare side.
    open_cells = np.flatnonzero((estimate.method != Method.MONTE_CARLO) & ((estimate.pf > 0.5) == regions.flipped))
    cells, second = missed_regions.estimate_again(failures, estimate, open_cells, samples * ~doubtful, options)
    confirmed = (second.status == Status.OK) & (np.abs(second.pf - estimate.pf[cells]) <= estimate.error[cells])
    incomplete = ~doubtful[cells] & ~confirmed
    estimate.put(cells[incomplete], second.take(incomplete))
    _escalate(g, estimate, cells[incomplete & (second.status != Status.OK)], options)
    estimate.put(cells, missed_regions.reconciled(estimate.take(cells), second, options))
    return estimate


def _importance(g: LimitState, regions: Regions, options: Options) -> Estimate:
    failures = UnexplainedFailures(g, regions, options)
    estimate, ratio, samples = importance.sample(g, failures, options)
    doubtful = (ratio > _DISAGREEMENT) | regions.crowded | np.isnan(estimate.pf)
    estimate.status[doubtful] = Status.IMPRECISE
    cells, second = missed_regions.estimate_again(failures, estimate, np.arange(g.size), samples * ~doubtful, options)
    found = np.isfinite(second.pf)
    estimate.put(cells[found], second.take(found))
    estimate.method[:] = Method.IMPORTANCE
    estimate.status[np.isnan(estimate.pf)] = Status.NOT_CONVERGED
    return estimate


def _bound_where_no_region(g: LimitState, regions: Regions, estimate: Estimate, options: Options) -> None:
    """Where no search reached the surface, one batch of samples may still show that nothing fails."""
    cells = np.flatnonzero(np.isinf(regions.distance[0]) & np.isnan(estimate.pf))
    if cells.size:
        counts, plain = _one_batch(g, cells, options)
        same = (counts[0] == 0) | (counts[0] == CHUNK)
        estimate.put(cells[same], monte_carlo.estimate(counts[:, same], CHUNK, plain))


def _widen_imprecise(estimate: Estimate) -> None:
    """A rough estimate from weights or chains is skewed, and mostly too low. Its error is taken on a log scale."""
    rough = (estimate.status == Status.IMPRECISE) & (estimate.method != Method.MONTE_CARLO) & (estimate.rare > 0)
    rare = estimate.rare[rough]
    error = estimate.error[rough]
    estimate.error[rough] = np.minimum(np.fmax(error, rare * np.expm1(3 * np.minimum(error / rare, 2)) / 1.96), 0.5)


def mark(estimate: Estimate, constant: Array, undefined: Array) -> None:
    """Give their own status to constant limit states, and to precise cells with undefined samples."""
    estimate.put(constant, Estimate.from_rare(0.0, False, 0.0, Status.CONSTANT, estimate.method[constant]))
    sampled = np.isin(estimate.status, (Status.OK, Status.ALWAYS_FAILS))
    estimate.status[(undefined > 0) & sampled] = Status.UNDEFINED_SAMPLES


@np.errstate(all="ignore")
def find_regions(g: LimitState, method: str, options: Options) -> Regions | None:
    """The design points, for the methods that use them."""
    if method in ("monte_carlo", "subset"):
        return None
    if options.stepped:
        return Regions.none(g)
    if method in ("form", "sorm"):
        return locate(g, options, probes=24, patience=2)
    probes = max(192, 8192 // g.dim**2)  # only in few dimensions can a small island of failure weigh much
    return locate(g, options, probes, patience=3 if method == "auto" else 2, hurried=not options.thorough)


def _estimate(g: LimitState, method: str, regions: Regions | None, options: Options) -> Estimate:
    every = np.arange(g.size)
    if method == "monte_carlo":
        samples = monte_carlo_samples(options)
        counts = monte_carlo.count(g, every, options, samples, monte_carlo.batches(options.sampler, samples))
        return monte_carlo.estimate(counts, samples, options)
    if regions is None:
        failed = monte_carlo.count(g, every, replace(options, sampler="random"), 256, [0])[0]
        return subset.simulate(g, every, failed > 128, options)
    if method == "auto":
        return _auto(g, regions, options)
    if method == "importance":
        estimate = _importance(g, regions, options)
    elif method == "sorm":
        estimate = approximate.second_order(g, regions)
    else:
        estimate = approximate.first_order(regions)
    _bound_where_no_region(g, regions, estimate, options)
    return estimate


def solve(
    g: LimitState, method: str, options: Options, regions: Regions | None = None
) -> tuple[Estimate, Regions | None]:
    """The probability of failure in every cell of `g`, and the design points if the method finds any.

    `regions` from an earlier call save the search for them.
    """
    with np.errstate(all="ignore"):
        regions = regions or find_regions(g, method, options)
        estimate = _estimate(g, method, regions, options)
        _widen_imprecise(estimate)
        constant = estimate.status == Status.NO_FAILURE
        constant[constant] = never_varies(g, np.flatnonzero(constant), options.seed)
    mark(estimate, constant, g.undefined)
    return estimate, regions
