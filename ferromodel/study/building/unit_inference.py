"""Units through a study's expressions: the unit of each result, degrees in angles, and doubts where units clash."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ferromodel.errors import StudyError
from ferromodel.faults import Bad, Faults, Reported
from ferromodel.models.declare import MissingInput
from ferromodel.reading.quantities import written_unit
from ferromodel.reading.units import conversion
from ferromodel.study.axes.values import typed_values
from ferromodel.study.evaluation.scope import Scope
from ferromodel.study.evaluation.tracing import thinned_mesh
from ferromodel.study.file import limits
from ferromodel.study.formulas import dimensions
from ferromodel.study.formulas.expressions import PERCENTAGE, Expression
from ferromodel.study.formulas.unit_rules import Operand, Rules, Size, unit_text
from ferromodel.study.study import LIMIT_STATE, NOMINAL, LimitStateSystem, ParsedStudy
from ferromodel.unit_names import UNKNOWN_UNIT

_CELLS = 2000  # over which the sizes of values are judged
_MOST_AXES = 8
_IN_THE_VARIABLES_UNIT = ("mean", "std", "lower", "upper", "mode")


def _unit(term: Operand) -> str:
    return UNKNOWN_UNIT if term.dimension is None else term.dimension.unit


class Inference:
    """Each name is looked at once, when an expression first reads it."""

    def __init__(self, study: ParsedStudy, faults: Faults) -> None:
        self.study = study
        self.faults = faults
        self._scope = Scope(study, thinned_mesh(study, list(study.grid)[:_MOST_AXES], _CELLS))
        self._formulas = {**study.derived, **study.outputs}
        self._terms: dict[str, Operand] = {}  # of the formulas
        self._open: list[str] = []

    def _size(self, term: Operand) -> Size | None:
        """None where the term has no value, or none but zero. What keeps it from having one is reported elsewhere."""
        with suppress(MissingInput, Bad, Reported, StudyError, TypeError):
            sizes = np.abs(np.ravel(self._scope.evaluate(Expression(term.text, term.steps))).astype(float))
            sizes = sizes[(sizes > 0) & np.isfinite(sizes)]
            if sizes.size:
                return Size(float(sizes.min()), float(sizes.max()))
        return None

    def _typed_in_other_than_days(self, name: str) -> bool:
        document = self.study.settings
        written = self.study.written_value(name)
        if name in document.random:
            written = document.random[name].mean or written
        return any(conversion(written_unit(value), "day")[0] != 1 for value in typed_values(written))

    def _named(self, name: str) -> Operand:
        study = self.study
        steps = (("name", name),)
        plain_name = name.removeprefix(NOMINAL)
        dimension = dimensions.from_unit(study.describe(plain_name).unit)
        if plain_name in self._formulas and plain_name not in study.model.inputs:
            term = self._formula(plain_name)
            if term.dimension is not None or dimension is None:
                return replace(term, steps=steps, text=name)
        if dimension is None:
            bare = study.describe(plain_name).unit == UNKNOWN_UNIT
            return Operand(steps, name, bare=bare, named=bare)
        own_time = dimension == dimensions.DAYS and plain_name not in study.model.inputs
        days_from = plain_name if own_time and self._typed_in_other_than_days(plain_name) else ""
        return Operand(steps, name, dimension, computed=plain_name in study.model.outputs, days_from=days_from)

    def _formula(self, name: str) -> Operand:
        if name not in self._terms:
            if name in self._open or len(self._open) > limits.DEFINITION_DEPTH:
                return Operand(self._formulas[name].steps, name)  # the scope reports it
            self._open.append(name)
            declared = self.study.model.inputs.get(name)
            self._terms[name] = self._term(
                self.study.key(name), self._formulas[name], declared.unit if declared else None
            )
            self._open.pop()
        return self._terms[name]

    def _doubt_percentages(self, key: str, expression: Expression, numbers: list[float]) -> None:
        """An input that the model keeps in per cent is 10 where any other "10 %" is 0.1."""
        study = self.study
        names = [name.removeprefix(NOMINAL) for name in expression.names]
        in_percent = [
            name for name in names if any(written_unit(v) == "%" for v in typed_values(study.written_value(name)))
        ]
        beside_a_share = PERCENTAGE.search(expression.text) or any(study.describe(n).unit != "%" for n in in_percent)
        converts = bool({100, 0.01} & set(numbers)) or expression.stated is not None
        for name in (name for name in names if study.describe(name).unit == "%"):
            if not converts and (beside_a_share or (name in in_percent and len(names) > 1)):
                way = f"For a share, write {name} / 100. For the number of per cent, write every value with no % sign."
                self.faults.doubt(key, f'reads {name} as 10 where it is "10 %", while any other "10 %" is 0.1. {way}')

    def _walk(self, key: str, expression: Expression) -> Operand:
        def doubt(text: str) -> None:
            if expression.stated is None:  # whoever states a unit has an empirical formula
                self.faults.doubt(key, text)

        numbers = [abs(value) for kind, value in expression.steps if kind == "number"]
        self._doubt_percentages(key, expression, numbers)
        rules = Rules(self._size, doubt, counts_days=any(360 <= number <= 366 for number in numbers))
        stack: list[Operand] = []
        for step in expression.steps:
            kind, value = step
            if kind == "number":
                stack.append(Operand((step,), f"{value:g}", bare=True))
            elif kind == "name":
                stack.append(self._named(value))
            elif kind == "word":
                stack.append(Operand((step,), repr(value[1])))
            else:
                stack[-value:] = [rules.apply(kind, stack[-value:])]
        return stack[0]

    def _term(self, key: str, expression: Expression, wanted_unit: str | None) -> Operand:
        """The whole of an expression, whose value may have to be in `wanted_unit`."""
        term = self._walk(key, expression)
        if (stated := expression.stated) is not None:
            dimension = dimensions.from_unit(stated.kept_in)
            if term.has_unit and term.sure and term.dimension == dimension and stated.factor != 1:
                way = "Remove unit: reports show kN and kN·m by themselves."
                self.faults.add(key, f"says that it gives {stated.unit}, but its names make it {stated.kept_in}. {way}")
            return Operand(term.steps, term.text, dimension)
        wanted = dimensions.from_unit(wanted_unit or UNKNOWN_UNIT)
        if wanted is not None and term.dimension not in (None, wanted) and term.sure and term.dimension is not None:
            clash = f"is {unit_text(term.dimension)}, but is taken to be {unit_text(wanted)}"
            way = f'Correct the formula, or state its unit: {{ expression = "...", unit = "{wanted.unit}" }}.'
            self.faults.doubt(key, f"{clash}. {way}")
        return term

    def expression(self, key: str, expression: Expression, wanted_unit: str | None = None) -> Expression:
        """The expression with its unit, and with its angles turned to radians."""
        term = self._term(key, expression, wanted_unit)
        return replace(expression, steps=term.steps, unit=_unit(term))

    def _definitions(self, formulas: Mapping[str, Expression]) -> dict[str, Expression]:
        terms = {name: self._formula(name) for name in formulas}
        return {name: replace(formulas[name], steps=term.steps, unit=_unit(term)) for name, term in terms.items()}

    def study_with_units(self) -> ParsedStudy:
        study = self.study
        derived = self._definitions(study.derived)
        outputs = self._definitions(study.outputs)
        units = {name: formula.unit for name, formula in (derived | outputs).items() if formula.unit != UNKNOWN_UNIT}
        units = {**study.units, **units}
        random = {}
        for name, variable in study.random.items():
            parameters = dict(variable.parameters)
            for key, value in variable.parameters.items():
                if isinstance(value, Expression):
                    wanted = replace(study, units=units).describe(name).unit if key in _IN_THE_VARIABLES_UNIT else "1"
                    parameters[key] = inferred = self.expression(f"[random] {name} {key}", value, wanted)
                    if key == "mean" and wanted == UNKNOWN_UNIT:
                        units[name] = inferred.unit
            random[name] = replace(variable, parameters=parameters)
        # Limit states may read a variable whose unit only its mean revealed.
        self.study = replace(study, units=units)
        states: dict[str, Expression | LimitStateSystem] = {}
        for name, state in study.limit_states.items():
            if isinstance(state, LimitStateSystem):
                of_parts = {units.get(LIMIT_STATE + part, UNKNOWN_UNIT) for part in state.parts}
                states[name] = state
                units[LIMIT_STATE + name] = of_parts.pop() if len(of_parts) == 1 else UNKNOWN_UNIT
            else:
                states[name] = margin = self.expression(f"[limit_states] {name}", state)
                units[LIMIT_STATE + name] = margin.unit
        return replace(study, derived=derived, outputs=outputs, random=random, limit_states=states, units=units)
