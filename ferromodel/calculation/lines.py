"""Terms set out as lines, each after those that it uses. Long or repeated arithmetic gets a step of its own."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from ferromodel.unit_names import UNKNOWN_UNIT

from .balances import Balance
from .terms import Book, Label, Term, plain

_MOST_NUMBERS = 12  # in one line
_DEEPEST = 50  # levels that are followed by recursion
_LEAST_REPEATED = 4  # numbers in arithmetic that is worth a step for being used twice


class Formula(NamedTuple):
    operation: str  # the name of a NumPy function
    operands: tuple[Any, ...]  # formulas, lines and numbers


@dataclass(frozen=True, eq=False)
class Line:
    label: Label
    value: float
    formula: Any = None  # a formula, another line, or None
    sources: tuple[str, ...] = ()


class ForceRow(NamedTuple):
    part: str
    force: float
    depth: float
    strain: float | None


class Forces(NamedTuple):
    """A balance in numbers. With no curvature it is that of a cracked elastic section, whose forces are areas."""

    state: tuple[str, ...]
    height: float
    axis: float
    curvature: float | None
    rows: list[ForceRow]


def _size(formula: Any) -> int:
    """Its numbers, where a function counts as one more."""
    if not isinstance(formula, Formula):
        return 1
    return sum(map(_size, formula.operands)) + (len(formula.operands) == 1)


def _below(terms: Iterable[Term], past_names: bool) -> Iterator[Term]:
    """Each term that these are made of, once."""
    seen = set()
    pending = [operand for term in terms for operand in term.operands][::-1]
    while pending:
        term = pending.pop()
        if isinstance(term, Term) and id(term) not in seen:
            seen.add(id(term))
            yield term
            if past_names or not term.label:
                pending += term.operands[::-1]


def _very_deep(term: Term) -> list[Term]:
    """Where to cut arithmetic that is nested too deeply to follow at once, from the inside out."""
    unnamed = (part for part in _below([term], past_names=False) if not part.label)
    return sorted((part for part in unnamed if part.depth % _DEEPEST == 0), key=lambda part: part.depth)


def _is_distinctive(term: Term) -> bool:
    """Whether its symbol may stand for its arithmetic elsewhere. Short arithmetic may recur by chance."""
    made_of = list(_below([term], past_names=False))
    names = sum(1 for part in made_of if part.label)
    return names > 1 and len(made_of) - names > 1


def _numbers(balance: Balance) -> Forces:
    rows = [ForceRow(part.name, *plain(part[1:])) for part in balance.parts]
    return Forces(
        (balance.state, *balance.section), balance.height, plain(balance.axis), plain(balance.curvature), rows
    )


class Layout:
    def __init__(self, book: Book, wanted: list[Term]) -> None:
        self.entries: list[Line | Forces] = []
        self.lines: dict[int, Line] = {}
        self._symbols: Counter[str] = Counter()
        self._started: set[int] = set()
        used = [*wanted, *_below(wanted, past_names=True)]
        members = [member for term in used if term.balance for member in term.balance.members]
        every = {id(term): term for term in (*used, *members, *_below(members, past_names=True))}
        self._uses = Counter(id(operand) for term in every.values() for operand in term.operands)
        self._name_of: dict[int, Term] = {}
        for term in book.names.values():
            if _is_distinctive(term):
                self._name_of.setdefault(id(term.operands[0]), term)

    def taken(self) -> list[Line | Forces]:
        """The entries since this was last asked."""
        entries, self.entries = self.entries, []
        return entries

    def _add(self, term: Term, label: Label, formula: Any, sources: Iterable[str]) -> Line:
        self._symbols[label.symbol] += 1
        count = self._symbols[label.symbol]
        if label.origin == "step":
            label = replace(label, symbol=f"u_{count}")
        elif count > 1:
            label = replace(label, symbol=f"{label.symbol}{',' if '_' in label.symbol else '_'}({count})")
        line = self.lines[id(term)] = Line(label, float(term.value), formula, tuple(dict.fromkeys(sources)))
        self.entries.append(line)
        return line

    def _balance(self, balance: Balance) -> None:
        self._started.add(id(balance))
        for term in _below(balance.members, past_names=False):
            if term.label and term.balance is not balance:
                self.line(term)
        for term in balance.members:
            self.line(term)
        self.entries.append(_numbers(balance))

    def line(self, term: Term) -> Line:
        """That of a named term."""
        if term.balance and id(term.balance) not in self._started:
            self._balance(term.balance)
        if id(term) in self.lines:
            return self.lines[id(term)]
        assert term.label is not None
        if not term.operands:
            return self._add(term, term.label, None, [])
        (top,) = term.operands
        for used in _below([term], past_names=False):
            if used.label:
                self.line(used)
        if id(term) in self.lines:  # as a member of a balance that it uses
            return self.lines[id(term)]
        for deep in _very_deep(term):
            if id(deep) not in self.lines and id(deep) not in self._name_of:
                self._step(deep, term.label, self._formula(deep, term.label, []))
        sources: list[str] = []
        if top.label or self._name_of.get(id(top), term) is not term:
            formula = self._operand(top, term.label, sources)
        else:
            formula = self._formula(top, term.label, sources)
        return self._add(term, term.label, formula, sources)

    def _step(self, term: Term, owner: Label, formula: Formula) -> Line:
        label = replace(owner, symbol="u", unit=UNKNOWN_UNIT, origin="step", written=owner.symbol, source="", word="")
        return self._add(term, label, formula, [])

    def _operand(self, term: Any, owner: Label, sources: list[str]) -> Any:
        if not isinstance(term, Term):
            return term
        if id(term) in self.lines:
            return self.lines[id(term)]
        if term.label or id(term) in self._name_of:
            return self.line(term if term.label else self._name_of[id(term)])
        formula = self._formula(term, owner, sources)
        if self._uses[id(term)] > 1 and _size(formula) >= _LEAST_REPEATED:
            return self._step(term, owner, formula)
        return formula

    def _formula(self, term: Term, owner: Label, sources: list[str]) -> Formula:
        operands = [self._operand(operand, owner, sources) for operand in term.operands]
        sources += term.sources
        while sum(map(_size, operands)) > _MOST_NUMBERS:
            longest = max(range(len(operands)), key=lambda i: _size(operands[i]))
            operands[longest] = self._step(term.operands[longest], owner, operands[longest])
        return Formula(term.operation, tuple(operands))
