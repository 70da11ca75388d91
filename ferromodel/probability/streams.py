"""Random numbers that depend on the seed and the sample's index alone."""

import threading
from enum import IntEnum
from functools import lru_cache
from typing import Any

import numpy as np
from scipy import special as sp

from .distributions import Array, Numbers

CHUNK = 16384
# Held while a design is drawn. SciPy fills its table for Sobol points at first use, with no lock of its own.
ONE_AT_A_TIME = threading.Lock()


class Stream(IntEnum):
    """Each use of random numbers has a stream of its own."""

    MONTE_CARLO = 0
    EXPLORE = 1
    IMPORTANCE = 2
    SUBSET = 3
    SENSITIVITY = 4
    BOOTSTRAP = 5
    SCOUTS = 6
    MIXTURE = 7
    DUMMY = 8


def generator(seed: int, *key: int) -> np.random.Generator:
    """A generator of its own for each key. NumPy's global state is never used."""
    return np.random.Generator(np.random.SFC64(np.random.SeedSequence(seed, spawn_key=key)))


def derived_seed(seed: int, stream: Stream) -> int:
    """A seed for SALib, which ignores zero."""
    return int(generator(seed, stream).integers(1, 2**31))


def unit_cube(dim: int, groups: tuple[int, ...] | None = None) -> dict[str, Any]:
    """SALib's description of the unit cube. Marginals are applied here, not by SALib."""
    problem = {"num_vars": dim, "names": [f"x{i}" for i in range(dim)], "bounds": [[0.0, 1.0]] * dim}
    if groups and len(set(groups)) < dim:
        problem["groups"] = [f"g{group}" for group in groups]
    return problem


def scores(cube: Numbers) -> Array:
    """Standard normal scores of points in the unit cube, finite on its faces."""
    return sp.ndtri(np.clip(cube, 1e-16, 1 - 1e-16))


@lru_cache(maxsize=4)
def _first_chunk(seed: int, stream: Stream, dim: int) -> Array:
    chunk = generator(seed, stream, 0).standard_normal((dim, CHUNK))
    chunk.flags.writeable = False
    return chunk


def normals(seed: int, stream: Stream, dim: int, start: int, stop: int) -> Array:
    """Samples `start` to `stop` of a stream, with shape (dim, stop − start)."""
    if stop < CHUNK:
        return _first_chunk(seed, stream, dim)[:, start:stop]
    parts = [
        generator(seed, stream, k).standard_normal((dim, CHUNK))[:, max(start - k * CHUNK, 0) : stop - k * CHUNK]
        for k in range(start // CHUNK, -(-stop // CHUNK))
    ]
    return parts[0] if len(parts) == 1 else np.concatenate(parts, axis=1)


def batch_size(sampler: str, samples: int) -> int:
    """Samples in each independent batch. A design is cut into 16 or more, to measure its own error."""
    if sampler == "random":
        return CHUNK
    return int(2 ** np.clip(np.floor(np.log2(samples / 16)), 1, 14))


def rounded_samples(sampler: str, samples: int) -> int:
    """`samples`, rounded up to whole batches of a design."""
    size = batch_size(sampler, samples)
    return samples if sampler == "random" else -(-samples // size) * size


@lru_cache(maxsize=4)
def _sobol_bits(size: int, dim: int) -> Array:
    from scipy.stats import qmc

    with ONE_AT_A_TIME:
        points = qmc.Sobol(dim, scramble=False).random(size)
    return (points.T * 2.0**52).astype(np.uint64)


@lru_cache(maxsize=4)
def _hypercube(seed: int, size: int, dim: int) -> Array:
    from SALib.sample import latin

    cube = latin.sample(unit_cube(dim), size, seed=derived_seed(seed, Stream.MONTE_CARLO))
    return np.floor(cube.T * size)


def batch(sampler: str, seed: int, dim: int, samples: int, index: int) -> Array:
    """One batch of `samples` standard normal points, with shape (dim, n).

    A Sobol batch is SciPy's sequence under a random digital shift. A Latin batch is SALib's hypercube
    with its strata paired afresh, and a new point drawn in each.
    """
    size = batch_size(sampler, samples)
    if sampler == "random":
        return normals(seed, Stream.MONTE_CARLO, dim, index * size, min((index + 1) * size, samples))
    rng = generator(seed, Stream.MONTE_CARLO, index)
    if sampler == "latin":
        return scores((rng.permuted(_hypercube(seed, size, dim), axis=1) + rng.random((dim, size))) / size)
    shift = rng.integers(0, 2**52, (dim, 1), dtype=np.uint64)
    return scores(((_sobol_bits(size, dim) ^ shift) + 0.5) / 2.0**52)
