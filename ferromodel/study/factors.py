"""factors.toml: what one study calibrates, for another to use."""

from typing import Any, Literal

from pydantic import Field

from ..faults import Bad
from ..probability.model_factor import Predictive
from ..reading.files import Folder, decode
from ..reading.limits import TOML_BYTES
from ..reading.toml import dump_toml, parse_toml
from . import shape
from .schema import Table

FORMAT = 1
_HEADER = """\
# Factors calibrated by ferromodel. A study loads them with a top-level  factors = "PATH".
# Values are in N, mm and MPa. They hold for the model, the choices and the ranges below.

"""


class Origin(Table):
    study: str
    study_hash: str
    data: dict[str, str] = Field(default_factory=dict)  # SHA-256 of each file read
    model: str
    version: str


class Target(Table):
    limit_state: str
    target_beta: float
    lowest_beta: float
    reached: bool


class ModelFactor(Table):
    """The next ratio is median × exp(scale × t), with Student's t of `dof` degrees of freedom."""

    median: float = Field(gt=0)
    scale: float = Field(ge=0)
    dof: float = Field(gt=0)
    bias: float = Field(gt=0)
    count: int

    @property
    def predictive(self) -> Predictive:
        return Predictive(self.median, self.scale, self.dof, self.bias)


class Fitted(Table):
    dist: Literal["normal", "lognormal", "gumbel", "weibull", "gamma"]
    mean: float
    std: float = Field(gt=0)


class FactorFile(Table):
    format: int
    origin: Origin
    factors: dict[str, float] = Field(default_factory=dict)
    target: Target | None = None
    inputs: dict[str, float] = Field(default_factory=dict)
    model_factors: dict[str, ModelFactor] = Field(default_factory=dict)
    random: dict[str, Fitted] = Field(default_factory=dict)
    choices: dict[str, list[str]] = Field(default_factory=dict)
    range: dict[Literal["tests", "calibration"], dict[str, tuple[float, float]]] = Field(default_factory=dict)

    model_config = Table.model_config | {"strict": False, "protected_namespaces": ()}


def dumps(file: FactorFile) -> str:
    data: dict[str, Any] = {key: value for key, value in file.model_dump(exclude_none=True).items() if value}
    return _HEADER + dump_toml(data, depth=2)


def read(folder: Folder, name: str, model: str) -> FactorFile:
    try:
        data = parse_toml(decode(folder.read(name, TOML_BYTES))[0])
        if data.get("format") != FORMAT or "origin" not in data:
            way = (
                "Upgrade ferromodel."
                if "origin" in data and "format" in data
                else "Name a factors.toml that a run wrote."
            )
            raise Bad(f"is not a factor file of format {FORMAT}. {way}")
        file = shape.entry(FactorFile, data)
        if file.origin.model != model:
            ours, theirs = (m or "expressions alone" for m in (model, file.origin.model))
            raise Bad(f"was calibrated for {theirs}, and this study uses {ours}. Calibrate for this model.")
    except Bad as fault:
        raise Bad(f'= "{name}" {fault}') from None
    return file
