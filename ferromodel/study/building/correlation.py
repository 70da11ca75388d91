"""[[correlation]]: from Pearson's coefficients of the variables to those of their normal scores."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ferromodel.errors import suggest
from ferromodel.faults import Bad, Faults
from ferromodel.models.declare import MissingInput
from ferromodel.probability import nataf
from ferromodel.probability.distributions import Marginal
from ferromodel.study.evaluation.nominal import Nominal
from ferromodel.study.evaluation.normal_space import cholesky
from ferromodel.study.evaluation.tracing import trace
from ferromodel.study.file import schema
from ferromodel.study.study import ParsedStudy


def _fixed_shape(study: ParsedStudy, name: str) -> Marginal:
    """The variable's distribution up to its location and size, which must be one for all cells."""
    marginals = []
    for kind in study.kinds:
        with suppress(MissingInput):  # of a part that only other cases have
            axes = trace(kind, lambda scope: scope.marginal(name)).axes
            with Nominal(kind, kind.mesh(dict.fromkeys(axes, slice(None)))) as scope:
                marginals.append(scope.marginal(name))
    if not marginals:
        raise MissingInput(name)
    marginal = marginals[0]
    if study.random[name].is_discrete:
        raise Bad(f"includes {name}, which is discrete. Let the other depend on it by a formula under [outputs].")
    truncated = marginal.lower is not None
    fields = ["a", "b", "power", *(["location", "scale", "lower", "upper"] if truncated else [])]
    shape = [np.concatenate([np.ravel(getattr(one, field)) for one in marginals]) for field in fields]
    changes = any(np.any(values != values[0]) for values in shape)
    if study.random[name].model_factor or changes or any(np.any(one.scale < 0) for one in marginals):
        raise Bad(
            f"includes {name}, a model factor or a variable whose shape changes over the grid. Give it a fixed cov."
        )
    first = marginal.take(lambda value: np.ravel(value)[0])
    return first if truncated else replace(first, location=0.0, scale=1.0, a=first.a or 1e-6)


def _of_scores(study: ParsedStudy, entry: schema.Correlation) -> float:
    first, second = (_fixed_shape(study, name) for name in entry.between)
    try:
        return nataf.gaussian_correlation(first, second, entry.rho) if entry.rho else 0.0
    except ValueError as error:
        raise Bad(f"has rho = {entry.rho:g}, but {error}. Choose a value in that range.") from None


def read(study: ParsedStudy, faulty: set[str], faults: Faults) -> ParsedStudy:
    """The study with its correlations. Those of the variables in `faulty` are passed over."""
    pairs: dict[tuple[str, str], float] = {}
    for number, entry in enumerate(study.settings.correlation, 1):
        a, b = entry.between
        if faulty & {a, b}:
            continue
        with faults.at(f"[[correlation]] #{number}"), suppress(MissingInput):
            for name in (a, b):
                if name not in study.random:
                    raise Bad(f"names {name}, which is not random. {suggest(name, study.random)}")
            if a == b or (a, b) in pairs or (b, a) in pairs:
                raise Bad("must join two different variables, and each pair once.")
            pairs[a, b] = _of_scores(study, entry)
    correlated = replace(study, correlation=pairs)
    try:
        cholesky(correlated, list(study.random))
    except np.linalg.LinAlgError:
        problem = "coefficients contradict each other (the matrix is not positive definite). Weaken some."
        faults.add("[[correlation]]", problem)
        return study
    return correlated
