"""How a model declares its inputs, outputs, flags, rules and doubts.

A model is a class. An instance holds one set of input arrays, and computes each value the first time it
is read. So only the outputs asked for are computed, and only their inputs are required.
A large model is written as several `Subject` classes, which it lists as its bases.
"""

from .limits import FRACTION, NOT_NEGATIVE, POSITIVE, POSITIVE_FRACTION, Limits, amount_up_to
from .model import Model, Subject
from .nodes import (
    Check,
    Doubt,
    Flag,
    Follows,
    Input,
    MissingInput,
    Node,
    Notation,
    Output,
    Rule,
    Situation,
    Step,
    UserTable,
    choice,
    node,
    over_parts,
    shown_as_solved,
)
from .spec import LATEST_FORMAT, NO_MODEL, ModelSpec

__all__ = [
    "FRACTION",
    "LATEST_FORMAT",
    "NOT_NEGATIVE",
    "NO_MODEL",
    "POSITIVE",
    "POSITIVE_FRACTION",
    "Check",
    "Doubt",
    "Flag",
    "Follows",
    "Input",
    "Limits",
    "MissingInput",
    "Model",
    "ModelSpec",
    "Node",
    "Notation",
    "Output",
    "Rule",
    "Situation",
    "Step",
    "Subject",
    "UserTable",
    "amount_up_to",
    "choice",
    "node",
    "over_parts",
    "shown_as_solved",
]
