"""The shape of the tables that define names. Each analysis adds its own. Their meaning is checked elsewhere."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, WithJsonSchema

_NUMBER = {"type": ["number", "string"]}


def listed(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


def _whole(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


Value = Annotated[
    Any, WithJsonSchema({**_NUMBER, "description": 'A number in N, mm and MPa, or text such as "30 MPa"'})
]
Formula = Annotated[Any, WithJsonSchema({**_NUMBER, "description": "An expression"})]
Bounds = Annotated[list[Value], Field(min_length=2, max_length=2)]
Names = Annotated[list[str], BeforeValidator(listed, json_schema_input_type=list[str] | str)]
Whole = Annotated[int, BeforeValidator(_whole)]
Beta = Annotated[float, Field(gt=0, le=12)]
Sampler = Literal["random", "latin", "sobol"]
Kind = Literal[
    "normal", "lognormal", "gumbel", "weibull", "gamma", "uniform", "exponential", "triangular", "beta", "discrete"
]


class Table(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False, use_attribute_docstrings=True)


class Range(Table):
    """Evenly spaced values, both ends included."""

    start: Value
    stop: Value
    num: Whole | None = Field(None, ge=1)
    step: Value = None
    scale: Literal["linear", "log"] = "linear"


class Source(Table):
    file: str | None = None
    """A text file or a workbook, relative to the study."""
    sheet: str | None = None
    rows: str | None = None
    """The rows to read, by their numbers in the file, as in "2-13, 15"."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark, where the file leaves it in doubt."""
    encoding: str | None = None


class Column(Table):
    column: str | None = None
    """A header."""
    expression: Formula = None
    unit: str | None = None
    default: Value = None
    """What an empty cell stands for."""
    map: dict[str, Value] | None = None
    """What each text in the column stands for."""


class Random(Source):
    """bias with cov or std scatters the nominal value; mean, or lower and upper, stand alone."""

    dist: Kind | None = None
    bias: Value = None
    mean: Value = None
    cov: Value = None
    std: Value = None
    lower: Value = None
    upper: Value = None
    mode: Value = None
    fractile: Value = None
    """The probability below the nominal value, such as 0.05 for a characteristic strength."""
    maximum_of: Value = None
    """The variable is the greatest of so many independent values, as a load is over a longer period."""
    values: list[Value] | None = Field(None, min_length=2)
    """Of a discrete variable."""
    weights: list[Value] | None = None
    """How often each of the values occurs, in any proportion. Default: all alike."""
    model_factor: str | None = Field(None, min_length=1)
    """An output measured in [tests], or held by the factor file."""
    column: str | None = None
    """The header in `file` of measurements to fit."""
    unit: str | None = None
    group: str | None = None


class Correlation(Table):
    between: list[str] = Field(min_length=2, max_length=2)
    rho: float = Field(gt=-1, lt=1)
    """Pearson's coefficient of the variables themselves."""


class Stated(Table):
    """A formula whose unit does not follow from its names, as an empirical one's does not."""

    expression: Formula
    unit: str
    """The unit of the number that the formula gives."""


class System(Table):
    series: list[str] | None = Field(None, min_length=2)
    """Fails when any of these limit states fails."""
    parallel: list[str] | None = Field(None, min_length=2)
    """Fails when all of them do."""


def _or_table(table: type[Table], *others: dict[str, Any]) -> Any:
    """A value that may also be a table. It is checked where it is used, for a plainer message."""
    return Annotated[Any, WithJsonSchema({"anyOf": [*others, table.model_json_schema()]})]


ColumnEntry: Any = _or_table(Column, _NUMBER)
Series: Any = _or_table(Column, _NUMBER, {"type": "array", "items": _NUMBER})
AxisEntry: Any = _or_table(Range, {"type": "array", "items": {"type": ["number", "string", "object"]}})
FormulaEntry: Any = _or_table(Stated, _NUMBER)
LimitStateEntry: Any = _or_table(System, {"type": "string"}, Stated.model_json_schema())
InputEntry = Annotated[Any, WithJsonSchema({"type": ["number", "string", "array"]})]


class Figures(Table):
    labels: dict[str, str] = {}
    """Your own text for any name or word. Its unit is added."""
    size: Bounds | None = None
    """Width and height, as in ["16 cm", "10 cm"]."""
    dpi: Whole = Field(150, ge=30, le=1200)
    flags: bool = True
    """Mark the flagged cells."""
    titles: bool = True
    together: list[list[str]] = []
    """Lists of outputs that share one figure."""


class Document(Table):
    """A ferromodel study."""

    format: Whole = 1
    """Write 2. In format 1, names that the models gained later stay the study's own."""
    title: str = ""
    model: Annotated[Any, WithJsonSchema({"type": "string"})] = None
    """member, ferrocement, slab_fatigue, concrete or file.py:name. Leave out for expressions alone."""
    seed: Whole = Field(0, ge=0, lt=2**63)
    factors: str | None = None
    """A factors.toml written by a calibration."""
    language: Literal["en", "id"] = "en"
    """Of figures and calculation sheets: English or Indonesian."""
    figures: Figures = Figures()
    extrapolate: Names = []
    """Inputs and factors that are knowingly used outside what the tests and the calibration covered."""
    inputs: dict[str, InputEntry] = {}
    grid: dict[str, AxisEntry] = {}
    derived: dict[str, FormulaEntry] = {}
    random: dict[str, Random] = {}
    correlation: list[Correlation] = []
    outputs: dict[str, FormulaEntry] = {}
    limit_states: dict[str, LimitStateEntry] = {}
