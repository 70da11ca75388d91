"""The table [sensitivity]."""

from typing import Annotated, Literal

from pydantic import BeforeValidator
from pydantic import Field as Key

from ferromodel.study.file.schema import Names, Table, Whole, listed


class SensitivityTable(Table):
    method: Literal["sobol", "morris", "delta", "pawn"] = "sobol"
    outputs: Names | None = None
    over: Annotated[
        list[Literal["random", "grid"]],
        BeforeValidator(listed, json_schema_input_type=list[Literal["random", "grid"]] | Literal["random", "grid"]),
    ] = []
    """Default: the random variables if there are any, otherwise the grid's axes."""
    samples: Whole | None = Key(None, ge=8, le=2**18)
    grid_samples: Whole | None = Key(None, ge=8, le=2**18)
    """Replaces `samples` over the grid."""
    second_order: bool = False
    groups: dict[str, list[str]] = {}
    levels: Whole = Key(4, ge=2, le=100, multiple_of=2)
    """For morris."""
