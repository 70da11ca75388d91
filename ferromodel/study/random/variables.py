"""Random variables: from an entry of [random] to a distribution in each cell."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.special import ndtri

from ferromodel.faults import Bad
from ferromodel.mechanics.arrays import Array
from ferromodel.probability import distributions as dist
from ferromodel.probability.model_factor import Evidence, Predictive
from ferromodel.reading import numbers, units
from ferromodel.reading.quantities import quantity
from ferromodel.study.file import schema
from ferromodel.study.formulas import expressions
from ferromodel.study.formulas.expressions import Expression, Names

_UNTIL_THE_TESTS_ARE_ANALYSED = Predictive(1.0, 0.1, 30.0, 1.0)
_PARAMETERS = ("bias", "mean", "cov", "std", "lower", "upper", "mode", "fractile", "maximum_of")
_PURE_NUMBERS = ("bias", "cov", "fractile", "maximum_of")


@dataclass(frozen=True)
class Variable:
    kind: str
    parameters: Mapping[str, float | Expression] = field(default_factory=dict)
    model_factor: str | None = None
    predictive: Predictive = _UNTIL_THE_TESTS_ARE_ANALYSED
    discrete: dist.Discrete | None = None
    evidence: Evidence | None = None  # the tests behind `predictive`, if this run analysed them

    @property
    def is_discrete(self) -> bool:
        return self.discrete is not None

    @property
    def is_known(self) -> bool:
        return self.model_factor is None or self.predictive != _UNTIL_THE_TESTS_ARE_ANALYSED

    @property
    def stands_alone(self) -> bool:
        """Whether it needs no nominal value."""
        bounded = self.kind in ("uniform", "triangular") and "lower" in self.parameters
        return bounded or "mean" in self.parameters or self.model_factor is not None or self.is_discrete

    @property
    def names(self) -> tuple[str, ...]:
        """The names that its parameters read."""
        return tuple(name for p in self.parameters.values() if isinstance(p, Expression) for name in p.names)

    def values(self, names: Names) -> dict[str, Array]:
        return {key: self._value(key, names) for key in self.parameters}

    def _value(self, key: str, names: Names) -> Array:
        parameter = self.parameters[key]
        return parameter(names) if isinstance(parameter, Expression) else np.float64(parameter)

    def centre(self, names: Names) -> Array:
        """The nominal value of a variable that stands alone: its mean, kept inside any truncation.

        A discrete variable may not be able to take its mean, so it has its median.
        """
        p = {key: self._value(key, names) for key in self.parameters if key != "maximum_of"}
        if self.discrete is not None:
            return self.discrete(np.float64(-1e-9))
        if self.model_factor:
            return np.float64(self.predictive.bias)
        if "mean" in p:
            return np.clip(p["mean"], p.get("lower", -np.inf), p.get("upper", np.inf))
        return (p["lower"] + p["upper"] + p.get("mode", (p["lower"] + p["upper"]) / 2)) / 3

    def mean(self, name: str, names: Names) -> Array:
        """The mean that the entry states: that of a single value, before any truncation."""
        p = self.values(names)
        if "mean" in p:
            return p["mean"]
        if "fractile" not in p:
            return p.get("bias", 1.0) * names[name]
        return self._mean_from_fractile(names[name], p)

    def _mean_from_fractile(self, nominal: Array, p: dict[str, Array]) -> Array:
        if "std" not in p and "lower" not in p and "upper" not in p:  # the shape is then the same for any mean
            sign = np.where(nominal < 0, -1.0, 1.0)
            bias = sign / self._about(sign, p)(ndtri(p["fractile"]))
            return np.where(bias > 0, bias * nominal, np.nan)
        least = 0.0 if self.kind in dist.POSITIVE else -np.inf
        reach = 8 * p["std"] if "std" in p else 4 * np.abs(nominal)

        def about(mean: Array) -> dist.Marginal:
            return self._about(np.maximum(mean, least + 1e-9 * reach), p)

        return dist.mean_from_fractile(about, nominal, p["fractile"], reach)

    @staticmethod
    def _spread(mean: Array, p: dict[str, Array]) -> tuple[Array, Array | None]:
        """The deviation, and the cov where that is what was given."""
        cov = None if "std" in p else p.get("cov", np.float64(1))
        return p["std"] if cov is None else cov * np.abs(mean), cov

    def _about(self, mean: Array, p: dict[str, Array]) -> dist.Marginal:
        std, cov = self._spread(mean, p)
        if self.kind == "beta":
            return dist.from_bounds("beta", p["lower"], p["upper"], mean, std)
        return dist.truncated(dist.from_moments(self.kind, mean, std, cov), p.get("lower"), p.get("upper"))

    def marginal(self, name: str, names: Names) -> dist.Marginal:
        p = self.values(names)
        if self.model_factor:
            return self.predictive.marginal
        one: dist.Marginal
        if self.discrete is not None:
            one = self.discrete
        elif self.kind in ("uniform", "triangular") and "lower" in p:
            one = dist.from_bounds(self.kind, p["lower"], p["upper"], p.get("mode"))
        else:
            one = self._about(self.mean(name, names), p)
        return replace(one, power=p["maximum_of"]) if "maximum_of" in p else one

    def check(self, name: str, names: Names) -> None:
        """Raise if the parameters describe no distribution in some cell."""
        p = self.values(names)
        lower, upper = p.get("lower", -np.inf), p.get("upper", np.inf)
        if not all(np.all(np.isfinite(v)) for v in p.values()):
            raise Bad("has a parameter that is not a finite number in some cell. Check its expression.")
        if np.any(lower >= upper) or np.any((p.get("mode", lower) < lower) | (p.get("mode", upper) > upper)):
            raise Bad("needs lower below upper, and any mode between them.")
        if any(np.any(p.get(key, 0) < 0) for key in ("cov", "std")) or np.any(p.get("bias", 1) <= 0):
            raise Bad("needs a bias above 0, and a cov or std that is not negative.")
        if np.any(p.get("cov", 0) >= 5):
            raise Bad(
                f"has a cov of {100 * np.max(p['cov']):g} %. For {np.max(p['cov']):g} %, "
                f'write "{np.max(p["cov"]):g} %".'
            )
        if np.any(p.get("maximum_of", 1) <= 0):
            raise Bad("needs a maximum_of above 0 in every cell. Leave out a period of no length.")
        if np.any((p.get("fractile", 0.5) <= 0) | (p.get("fractile", 0.5) >= 1)):
            raise Bad("needs a fractile between 0 and 1. For 5 %, write 0.05.")
        if self.model_factor or not {"mean", "bias", "cov", "std", "fractile"} & set(p):
            return
        with np.errstate(all="ignore"):
            mean = self.mean(name, names)
        if "fractile" in p and np.any(np.isnan(mean) & ~np.isnan(names[name])):
            raise Bad("has no mean that makes its nominal value that fractile. Check its spread and its bounds.")
        std, cov = self._spread(mean, p)
        if self.kind in dist.POSITIVE and np.any(mean <= 0 if "mean" in p and not np.ndim(mean) else mean < 0):
            raise Bad(
                f"is {self.kind}, which needs a mean above 0. Use a normal, or move the sign into the expression."
            )
        if "mean" in p and not np.ndim(mean) and mean == 0 and cov is not None:
            raise Bad("has a mean of 0, so a cov gives it no scatter. Give std.")
        if self.kind == "beta" and np.any((std <= 0) | (std * std >= (mean - lower) * (upper - mean))):
            raise Bad("is no beta distribution. Its std must lie between 0 and √((mean − lower)(upper − mean)).")
        if not np.all(self.marginal(name, names).kept() > 1e-12):
            raise Bad("has almost no probability between lower and upper. Check their units.")


def _parameter(value: object, unit: str) -> float | Expression:
    """Text is a quantity if it is a number with at most a unit after it, and an expression otherwise."""
    parts = numbers.split(value) if isinstance(value, str) else None
    if isinstance(value, str) and (parts is None or (parts[2] and parts[2][0] in "*/+-^")):
        return expressions.parse(value)
    return quantity(value, unit)[0]


def _check_keys(kind: str, given: set[str]) -> None:
    spread, bounds = given & {"cov", "std"}, given & {"lower", "upper"}
    if given >= {"mean", "bias"} or len(spread) == 2:
        raise Bad("gives both mean and bias, or both cov and std. Keep one of each pair.")
    if "fractile" in given and (given & {"mean", "bias"} or (kind in dist.BOUNDED and bounds)):
        raise Bad("has a fractile, which sets the mean from the nominal value. Give only cov or std beside it.")
    if "mode" in given and (kind != "triangular" or not bounds):
        raise Bad("has a mode, which only a triangular distribution with lower and upper takes.")
    if kind in dist.BOUNDED and (len(bounds) == 1 or (kind == "beta" and not bounds)):
        raise Bad(f"is {kind}, and needs both lower and upper.")
    if kind in ("uniform", "triangular") and bounds:
        if given - bounds - {"mode"}:
            raise Bad("gives both bounds and moments. Keep lower and upper, or the mean and its spread.")
    elif not spread and kind != "exponential":
        raise Bad("has no spread. Add cov or std.")


def parameters(entry: schema.Random, unit: str) -> dict[str, float | Expression]:
    found = {}
    for key in (key for key in _PARAMETERS if key in entry.model_fields_set):
        try:
            found[key] = _parameter(getattr(entry, key), "1" if key in _PURE_NUMBERS else unit)
        except Bad as fault:
            raise Bad(f"{key} {fault}") from None
    return found


def _discrete(entry: schema.Random, unit: str) -> Variable:
    if entry.values is None or entry.model_fields_set - {"dist", "values", "weights", "maximum_of"}:
        raise Bad("is discrete, so it takes values = [...], with weights if they are not alike, and no moments.")
    values = [quantity(value, unit)[0] for value in entry.values]
    weights = [quantity(weight, "1")[0] for weight in entry.weights or [1] * len(values)]
    if len(weights) != len(values) or min(weights) < 0 or not sum(weights) > 0:
        raise Bad(f"needs one weight for each of its {len(values)} values, none negative and not all zero.")
    if len(set(values)) < len(values):
        raise Bad("repeats a value. Give each once, with a greater weight.")
    return Variable("discrete", parameters(entry, unit), discrete=dist.discrete(values, weights))


def variable(entry: schema.Random, unit: str) -> Variable:
    """The variable of an entry that reads no table."""
    given = entry.model_fields_set
    if entry.model_factor is not None:
        if extra := given - {"model_factor"}:
            raise Bad(f"takes its distribution from the tests, so it cannot have {min(extra)}. Remove it.")
        return Variable("log_t", model_factor=entry.model_factor)
    if entry.dist is None:
        raise Bad(f"has no dist. Choose from: {', '.join(dist.KINDS)}, discrete.")
    if entry.dist == "discrete":
        return _discrete(entry, unit)
    if given & {"values", "weights"}:
        raise Bad(f'is {entry.dist}, which takes no list of values. For those, write dist = "discrete".')
    if extra := given - {"dist", *_PARAMETERS}:
        raise Bad(
            f'has {min(extra)}, which goes with a file of measurements. A value takes its unit as text: "30 MPa".'
        )
    _check_keys(entry.dist, given - {"dist"})
    return Variable(entry.dist, parameters(entry, unit))


def unit_of(entry: schema.Random, known: str) -> str:
    """The variable's unit, which for a name of the user's own only its parameters can reveal."""
    for value in (entry.mean, entry.lower, entry.upper, *(entry.values or ())):
        parts = numbers.split(value) if isinstance(value, str) else None
        if parts and units.is_unit(parts[2]):
            return quantity(value, known)[1]
    return known
