"""A model's declarations gathered into tables, as one format of the study file sees them."""

from collections.abc import Iterable, Mapping
from itertools import chain
from typing import Any, TypeGuard

import numpy as np

from .model import Model
from .nodes import Doubt, Flag, Input, Node, Notation, Output, Rule, Step

LATEST_FORMAT = 2  # of the study file
_MOST_FLAGS = 64


def _by_bit(flags: Iterable[Flag]) -> dict[str, Flag]:
    owners: dict[int, Flag] = {}
    for flag in flags:
        if flag.bit in owners:
            raise TypeError(f"the flags {owners[flag.bit].name} and {flag.name} both take bit {flag.bit}")
        owners[flag.bit] = flag
    if sorted(owners) != list(range(min(len(owners), _MOST_FLAGS))):
        raise TypeError(f"flags must take the bits from 0 to at most {_MOST_FLAGS - 1} with no gap: {sorted(owners)}")
    return {owners[bit].name: owners[bit] for bit in sorted(owners)}


def _is_output(declaration: Node) -> TypeGuard[Output]:
    return declaration.reported if isinstance(declaration, Input) else isinstance(declaration, Output)


class ModelSpec:
    """What a study knows of a model. Call it with inputs to get the model's values for them.

    The names of a later `format` are left out of its tables, and its formulas give them their defaults.
    """

    def __init__(self, formulas: type[Model], format: int = LATEST_FORMAT) -> None:
        self.formulas = formulas
        self.format = format
        self.name = formulas.name
        self.alternatives = formulas.alternatives
        self.anchors = formulas.anchors
        self.headline = formulas.headline
        self.situation = formulas.situation
        self.checks = formulas.checks
        self.basic_parts = formulas.basic_parts
        self.added_parts = formulas.added_parts

        nodes = formulas.declarations()
        known = {name: node for name, node in nodes.items() if node.since <= format}
        # Of every format, since a check or a formula may read one that a study cannot name.
        self.quantities = {name: node for name, node in nodes.items() if isinstance(node, Output | Step)}
        self.steps = {name: node for name, node in nodes.items() if isinstance(node, Step)}
        public = {name: node for name, node in nodes.items() if isinstance(node, Output | Notation)}
        self.newer_names = {name: node.since for name, node in public.items() if name not in known}
        self.inputs = {name: node for name, node in known.items() if isinstance(node, Input)}
        self.notations = {name: node for name, node in known.items() if isinstance(node, Notation)}
        self.rules = {name: node for name, node in known.items() if isinstance(node, Rule)}
        self.doubts = {name: node for name, node in known.items() if isinstance(node, Doubt)}
        # The inputs that are zero where a part is absent, with the part's plain words.
        self.parts = {name: node.part for name, node in self.inputs.items() if node.part}
        self.flag_bits = _by_bit(node for node in known.values() if isinstance(node, Flag))
        self.flag_type = np.uint32 if len(self.flag_bits) <= 32 else np.uint64
        outputs = {name: node for name, node in known.items() if _is_output(node)}
        self.outputs = {name: outputs[name] for name in (*self.headline, *outputs)}
        if self.flag_bits:
            self.outputs["flags"] = Output("1", "Cells that need attention, one bit per cause", name="flags")
        self.require_inputs(
            chain(self.basic_parts, self.added_parts, *self.alternatives, *self.situation, *self.anchors.items())
        )

    def require_inputs(self, names: Iterable[str]) -> None:
        """Guards the names that a model writes in quotes, which mypy cannot check."""
        for name in names:
            if not isinstance(self.quantities.get(name), Input):
                raise TypeError(f"{name} is no input of the model {self.name}")

    def __call__(
        self, given: Mapping[str, Any], codes: Mapping[str, Any] | None = None, marks: Mapping[str, str] | None = None
    ) -> Model:
        model = self.formulas(self, given, codes)
        model.marks = marks or {}
        return model

    def __reduce__(self) -> tuple[Any, ...]:
        """A cluster's worker is sent the class by name, and builds the tables itself."""
        return ModelSpec, (self.formulas, self.format)

    def usual_outputs(self) -> list[str]:
        """What is given when no outputs are named, as far as the inputs allow."""
        return [name for name, output in self.outputs.items() if not output.on_request]


NO_MODEL = ModelSpec(Model)  # of a study of expressions alone
