"""The reliability methods by name, and how `auto` escalates from one to the next."""

from dataclasses import replace

import numpy as np
from scipy import special as sp

from . import approximate, importance, monte_carlo, subset
from .distributions import Array
from .limit_state import Estimate, LimitState, Method, Options, Status, in_groups
from .regions import Regions, locate
from .streams import CHUNK, Stream, normals, rounded_samples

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


def _auto(g: LimitState, regions: Regions, options: Options) -> Estimate:
    estimate, ratio = importance.sample(g, regions, options, give_up=_DISAGREEMENT)
    doubtful = (estimate.status != Status.OK) | (ratio > _DISAGREEMENT) | regions.crowded
    # Subset simulation cannot reach so far. A doubt that remains there shows in the status.
    negligible = sp.ndtr(-np.abs(estimate.beta)) < subset.NEGLIGIBLE
    estimate.status[doubtful & negligible] = Status.IMPRECISE
    cells = np.flatnonzero(doubtful & ~negligible)
    if cells.size:
        sampled = _without_design_points(g, cells, options)
        # An estimate from a region that was seen is worth more than a bound from a method that missed it.
        missed = np.isin(sampled.status, (Status.NO_FAILURE, Status.ALWAYS_FAILS)) & np.isfinite(estimate.pf[cells])
        estimate.status[cells[missed]] = Status.IMPRECISE
        estimate.put(cells[~missed], Estimate(*(v[~missed] for v in vars(sampled).values())))
    return estimate


def _bound_where_no_region(g: LimitState, regions: Regions, estimate: Estimate, options: Options) -> None:
    """Where no search reached the surface, one batch of samples may still show that nothing fails."""
    cells = np.flatnonzero(np.isinf(regions.distance[0]))
    if cells.size:
        counts, plain = _one_batch(g, cells, options)
        same = (counts[0] == 0) | (counts[0] == CHUNK)
        estimate.put(cells[same], monte_carlo.estimate(counts[:, same], CHUNK, plain))


def mark(estimate: Estimate, constant: Array, undefined: Array) -> None:
    """Give their own status to constant limit states, and to cells with undefined samples."""
    estimate.put(constant, Estimate.of(0.0, False, 0.0, Status.CONSTANT, estimate.method[constant]))
    sampled = np.isin(estimate.status, (Status.OK, Status.IMPRECISE, Status.ALWAYS_FAILS))
    estimate.status[(undefined > 0) & sampled] = Status.UNDEFINED_SAMPLES


def solve(g: LimitState, method: str, options: Options) -> tuple[Estimate, Regions | None]:
    """The probability of failure in every cell of `g`, and the design points if the method finds any."""
    every = np.arange(g.size)
    regions = None
    probes = max(192, 8192 // g.dim**2)  # only in few dimensions can a small island of failure weigh much
    with np.errstate(all="ignore"):
        if method == "monte_carlo":
            samples = monte_carlo_samples(options)
            counts = monte_carlo.count(g, every, options, samples, monte_carlo.batches(options.sampler, samples))
            estimate = monte_carlo.estimate(counts, samples, options)
        elif method == "subset":
            failed = monte_carlo.count(g, every, replace(options, sampler="random"), 256, [0])[0]
            estimate = subset.simulate(g, every, failed > 128, options)
        elif method == "auto":
            regions = locate(g, options, probes, patience=3)
            estimate = _auto(g, regions, options)
        else:
            regions = locate(g, options, probes if method == "importance" else 24, patience=2)
            if method == "importance":
                estimate, ratio = importance.sample(g, regions, options)
                estimate.method[:] = Method.IMPORTANCE
                estimate.status[(ratio > _DISAGREEMENT) | regions.crowded] = Status.IMPRECISE
                estimate.status[np.isnan(estimate.pf)] = Status.NOT_CONVERGED
            elif method == "sorm":
                estimate = approximate.second_order(g, regions)
            else:
                estimate = approximate.first_order(regions)
            _bound_where_no_region(g, regions, estimate, options)
        constant = estimate.status == Status.NO_FAILURE
        constant[constant] = never_varies(g, every[constant], options.seed)
    mark(estimate, constant, g.undefined)
    return estimate, regions
