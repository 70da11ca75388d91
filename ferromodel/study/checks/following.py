"""Random inputs that scatter about a formula of other random ones, as a modulus does about that of a strength."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from ferromodel.faults import Faults, joined
from ferromodel.models.declare import MissingInput
from ferromodel.probability import nataf
from ferromodel.probability.streams import batch
from ferromodel.study.evaluation.normal_space import cholesky, in_every_cell
from ferromodel.study.evaluation.sample import follows_its_formula
from ferromodel.study.evaluation.scope import or_else
from ferromodel.study.evaluation.tracing import thinned, trace
from ferromodel.study.study import ParsedStudy

_SAMPLES = 2**17  # of a design, whose first batch is taken
_CELLS = 16
_NO_BIAS = 0.005


def leaders(study: ParsedStudy, name: str) -> list[str]:
    """The other random variables that the samples of `name` follow."""
    if not any(follows_its_formula(kind, name) for kind in study.kinds):
        return []
    return [other for other in trace(study, or_else(name), sampled=True).random if other != name]


def sampled_moments(study: ParsedStudy, name: str) -> tuple[np.ndarray, np.ndarray]:
    """The mean and the deviation in some cells. No closed form gives them, so they are those of Sobol points."""
    needs = trace(study, or_else(name), sampled=True)
    independent = batch("sobol", 0, len(needs.random), _SAMPLES, 0)
    correlated = nataf.correlate(independent, cholesky(study, needs.random))
    at = dict(zip(needs.random, correlated, strict=True))
    with np.errstate(all="ignore"):
        values = np.ma.masked_invalid(in_every_cell(study, or_else(name), at, thinned(study, needs.axes, _CELLS)))
    return values.mean(axis=1).compressed(), values.std(axis=1).compressed()


def _is_biased(study: ParsedStudy, name: str) -> bool:
    parameters = study.random[name].parameters
    bias = parameters.get("bias", 1.0)
    return "fractile" in parameters or not isinstance(bias, float) or abs(bias - 1) > _NO_BIAS


def _doubts(study: ParsedStudy, name: str) -> Iterator[tuple[str, str]]:
    followed = [] if study.random[name].stands_alone else leaders(study, name)
    if _is_biased(study, name) and (biased := [other for other in followed if _is_biased(study, other)]):
        yield (
            f"[random] {name}",
            f"follows {joined(biased)} by its formula, so its own bias acts on top of theirs. For its own bias alone, "
            f"give {name} a value under [inputs]. For theirs alone, leave its bias out.",
        )
    for pair in study.correlation:
        for other in (other for other in followed if {name, other} == set(pair)):
            yield (
                "[[correlation]]",
                f"between {joined(pair)} acts on top of the formula by which {name} follows {other} already. For rho "
                f"alone to join them, give {name} a value under [inputs]. For the formula alone, remove the entry.",
            )


def doubt(study: ParsedStudy, faults: Faults) -> None:
    for name in study.random:
        with suppress(MissingInput):
            for key, text in _doubts(study, name):
                faults.doubt(key, text)
