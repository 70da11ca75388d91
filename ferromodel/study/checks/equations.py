"""The design equation in which a partial factor stands: the formulas, resistances and load factors beside it."""

from collections.abc import Iterable

from ferromodel.study.evaluation.tracing import trace
from ferromodel.study.formulas.expressions import Expression
from ferromodel.study.random.factors import Equation
from ferromodel.study.study import LIMIT_STATE, NOMINAL, LimitStateSystem, ParsedStudy

_LOAD_FACTORS = (1.0, 2.0)  # a number between these is taken for one


def names_in(study: ParsedStudy, formulas: Iterable[Expression]) -> dict[str, Expression | None]:
    """Every name that some formulas read, through any chain of definitions, each with its own formula if it has one."""
    definitions = {**study.derived, **study.outputs}
    reached: dict[str, Expression | None] = {}
    pending = list(formulas)
    for formula in pending:
        for name in (name.removeprefix(NOMINAL) for name in formula.names):
            if name not in reached:
                reached[name] = definitions.get(name)
                if name in definitions:
                    pending.append(definitions[name])
    return reached


def resistances(study: ParsedStudy, formulas: Iterable[Expression]) -> list[str]:
    model = study.model
    return [name for name in names_in(study, formulas) if name in model.outputs and name not in study.nominal_names()]


def load_factors(study: ParsedStudy, formulas: list[Expression]) -> list[float]:
    reached = [*formulas, *filter(None, names_in(study, formulas).values())]
    numbers = {float(value) for formula in reached for kind, value in formula.steps if kind == "number"}
    return sorted(number for number in numbers if _LOAD_FACTORS[0] < number < _LOAD_FACTORS[1])


def _margins(study: ParsedStudy, state: str) -> list[Expression]:
    entry = study.limit_states[state]
    return (
        [margin for part in entry.parts for margin in _margins(study, part)]
        if isinstance(entry, LimitStateSystem)
        else [entry]
    )


def of_factor(study: ParsedStudy, factor: str, state: str) -> Equation:
    """Where `factor` acts in the limit state `state`."""
    margins = _margins(study, state)
    read = trace(study, LIMIT_STATE + state, sampled=True).names
    parameters = {
        f"{name} {key}": value
        for name, variable in study.random.items()
        for key, value in variable.parameters.items()
        if isinstance(value, Expression) and name in read
    }
    definitions = {name: formula for name, formula in {**study.derived, **study.outputs}.items() if name in read}
    acting = {
        key: formula for key, formula in (definitions | parameters).items() if factor in names_in(study, [formula])
    }
    with_the_factor = list(acting.values()) or margins
    return Equation(
        limit_state="; ".join(margin.text for margin in margins),
        formulas={key: formula.text for key, formula in acting.items()},
        resistances=resistances(study, with_the_factor),
        load_factors=load_factors(study, with_the_factor),
    )
