"""factors.toml: what one study calibrates, for another to use."""

import hashlib
from contextlib import suppress
from pathlib import Path
from typing import Any, Literal

from pydantic import Field

from ferromodel.faults import Bad, Faults, shown
from ferromodel.probability.model_factor import Predictive
from ferromodel.reading.files import COPIES, InputFolder, decode, read_bytes
from ferromodel.reading.limits import TOML_BYTES
from ferromodel.reading.toml import dump_toml, parse_toml
from ferromodel.study.file import validation
from ferromodel.study.file.schema import Table

FORMAT = 2  # format 1 has no equations, and does not carry on the factor file that its study loaded
_HEADER = """\
# Factors calibrated by ferromodel. A study loads them with a top-level  factors = "PATH".
# Values are in N, mm and MPa. They hold for the model, the choices and the ranges below.

"""


Ranges = dict[str, tuple[float, float]]


class FactorOrigin(Table):
    study: str
    study_hash: str
    data: dict[str, str] = Field(default_factory=dict)  # SHA-256 of each file read
    model: str
    version: str
    loaded: list[str] = Field(default_factory=list)  # the studies whose factors this one built on, earliest first


class CalibrationTarget(Table):
    limit_state: str
    target_beta: float
    lowest_beta: float
    reached: bool


class Equation(Table):
    """The design equation that a partial factor belongs to."""

    limit_state: str  # its formula
    formulas: dict[str, str] = Field(default_factory=dict)  # of the names through which the factor acts
    resistances: list[str] = Field(default_factory=list)  # the model's outputs in those
    load_factors: list[float] = Field(default_factory=list)  # the numbers in them that look like load factors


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
    origin: FactorOrigin
    factors: dict[str, float] = Field(default_factory=dict)
    intervals: Ranges = Field(default_factory=dict)  # 95 %, of the factors that rest on a model factor
    equations: dict[str, Equation] = Field(default_factory=dict)  # by factor
    target: CalibrationTarget | None = None
    inputs: dict[str, float] = Field(default_factory=dict)
    model_factors: dict[str, ModelFactor] = Field(default_factory=dict)
    random: dict[str, Fitted] = Field(default_factory=dict)
    choices: dict[str, list[str]] = Field(default_factory=dict)
    range: dict[Literal["tests", "calibration"], Ranges] = Field(default_factory=dict)

    model_config = Table.model_config | {"strict": False, "protected_namespaces": ()}


def dumps(file: FactorFile) -> str:
    data: dict[str, Any] = {key: value for key, value in file.model_dump(exclude_none=True).items() if value}
    return _HEADER + dump_toml(data, depth=2)


def _shared_ranges(earlier: Ranges, later: Ranges) -> Ranges:
    both = {
        name: (max(earlier[name][0], low), min(earlier[name][1], high))
        for name, (low, high) in later.items()
        if name in earlier
    }
    return earlier | later | {name: ends if ends[0] <= ends[1] else later[name] for name, ends in both.items()}


def carried_on(earlier: FactorFile, later: FactorFile) -> FactorFile:
    """The file `later`, with all that it does not replace of the one that its study loaded."""
    survives = {
        "tests": bool({*earlier.inputs} - {*later.inputs} or {*earlier.model_factors} - {*later.model_factors}),
        "calibration": bool({*earlier.factors} - {*later.factors}),
    }
    ranges = dict(later.range)
    for purpose, covered in earlier.range.items():
        if survives[purpose]:
            ranges[purpose] = _shared_ranges(covered, later.range.get(purpose, {}))
    choices = dict(later.choices)
    for name, words in earlier.choices.items() if any(survives.values()) else ():
        choices[name] = sorted(set(words) & set(later.choices.get(name, words))) or words
    fell_short = survives["calibration"] and earlier.target is not None and not earlier.target.reached
    replaced = {*later.factors, *later.inputs}
    origin = {"data": earlier.origin.data | later.origin.data, "loaded": [*earlier.origin.loaded, earlier.origin.study]}
    return FactorFile(
        format=FORMAT,
        origin=later.origin.model_copy(update=origin),
        factors={name: value for name, value in earlier.factors.items() if name not in later.inputs} | later.factors,
        intervals={name: ends for name, ends in earlier.intervals.items() if name not in replaced} | later.intervals,
        equations=earlier.equations | later.equations,
        target=earlier.target if fell_short else later.target or earlier.target,
        inputs={name: value for name, value in earlier.inputs.items() if name not in later.factors} | later.inputs,
        model_factors=earlier.model_factors | later.model_factors,
        random=earlier.random | later.random,
        choices=choices,
        range=ranges,
    )


def _parsed(content: bytes) -> FactorFile:
    data = parse_toml(decode(content)[0])
    if "origin" not in data or "format" not in data:
        raise Bad("is not a factor file. Name a factors.toml that a run wrote.")
    if data["format"] not in range(1, FORMAT + 1):
        raise Bad(f"is not a factor file of format 1 to {FORMAT}. Upgrade ferromodel.")
    return validation.entry(FactorFile, data)


def _found_again(folder: InputFolder, beside: str, name: str, digest: str) -> str | None:
    """Where a file that an earlier study read now lies, unchanged: by its name, or beside the file `beside`."""
    places = [Path(name), Path(beside).parent / name, Path(beside).with_name(Path(name).name)]
    if (home := folder.locate(beside).parent).name == COPIES:  # where a copy may have another name
        places[:0] = [Path(beside).with_name(copy.name) for copy in sorted(home.glob("*.toml"))]
    for place in places:
        with suppress(Bad):
            if hashlib.sha256(read_bytes(folder.locate(str(place)), TOML_BYTES)).hexdigest() == digest:
                return place.as_posix()
    return None


def _migrated(file: FactorFile, folder: InputFolder, name: str, faults: Faults) -> FactorFile:
    """A file of format 1 with the factors that its own study loaded, which it names but does not hold."""
    for earlier, digest in file.origin.data.items():
        if not earlier.lower().endswith(".toml"):
            continue
        if place := _found_again(folder, name, earlier, digest):
            loaded = _parsed(folder.read(place, TOML_BYTES))
            faults.note("factors", f"were calibrated on top of {place}, which is loaded with them.")
            return carried_on(_migrated(loaded, folder, place, faults) if loaded.format == 1 else loaded, file)
        faults.doubt(
            "factors",
            f"were calibrated on top of {earlier}, whose fitted values they do not hold. Put that file beside "
            f"{name}, or run the study {shown(file.origin.study)} again, which now writes them all.",
        )
    return file


def read(folder: InputFolder, name: str, model: str, faults: Faults) -> FactorFile:
    try:
        file = _parsed(folder.read(name, TOML_BYTES))
        if file.origin.model != model:
            ours, theirs = (named or "expressions alone" for named in (model, file.origin.model))
            raise Bad(f"was calibrated for {theirs}, and this study uses {ours}. Calibrate for this model.")
        return _migrated(file, folder, name, faults) if file.format == 1 else file
    except Bad as fault:
        raise Bad(f'= "{name}" {fault}') from None
