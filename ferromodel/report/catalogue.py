"""Each model's declarations as tables, for `ferromodel models` and the reference pages."""

from dataclasses import replace

from ferromodel.models.declare import Input, ModelSpec, Output

Rows = list[list[str]]


def _unit(unit: str) -> str:
    return "" if unit == "1" else unit


def _allowed(spec: Input) -> str:
    if spec.choices:
        return ", ".join(spec.choices)
    allowed = f"whole, {spec.limits}" if spec.whole else str(spec.limits)
    if spec.usual:
        low, high = spec.usual
        allowed += f"; usually {low:g} to {high:g}"
    return allowed


def _meaning(spec: Output) -> str:
    sentences = [f"{spec.meaning} ({spec.source})" if spec.source else spec.meaning]
    if spec.on_request:
        sentences.append("Given only when it is named")
    if spec.since > 1:
        sentences.append(f"Needs format = {spec.since}")
    return ". ".join(sentences)


def _output_meaning(spec: Output) -> str:
    return _meaning(replace(spec, meaning=f"{spec.meaning} ({', '.join(spec.choices)})") if spec.choices else spec)


def tables(model: ModelSpec) -> dict[str, Rows]:
    """Inputs, outputs and flags, and any notations and checks. The first row of each is its header."""
    inputs = [
        [name, _unit(spec.unit), spec.default_text, _allowed(spec), _meaning(spec)]
        for name, spec in model.inputs.items()
    ]
    outputs = [[name, _unit(spec.unit), _output_meaning(spec)] for name, spec in model.outputs.items()]
    flags = [[name, str(flag.bit), flag.meaning] for name, flag in model.flag_bits.items()]
    notations = [
        [name, f'"{spec.example}"', ", ".join(spec.sets), f"{spec.meaning}. Needs format = {spec.since}"]
        for name, spec in model.notations.items()
    ]
    checks = [
        [check.name, model.quantities[check.demand].meaning, model.quantities[check.capacity].meaning, check.clause]
        for check in model.checks
    ]
    every = {
        "Inputs": [["Input", "Unit", "Default", "Range", "Meaning"], *inputs],
        "Notations": [["Key", "Example", "Sets", "Meaning"], *notations],
        "Outputs": [["Output", "Unit", "Meaning"], *outputs],
        "Flags": [["Flag", "Bit", "Meaning"], *flags],
        "Checks": [["Check", "Demand", "Capacity", "Clause [M]"], *checks],
    }
    return {title: rows for title, rows in every.items() if len(rows) > 1 or title not in ("Notations", "Checks")}


def doubts(model: ModelSpec) -> list[str]:
    """Each doubt that the model can raise, as the user reads it."""
    return [f"`{doubt.key}` {doubt.message}" for doubt in model.doubts.values()]


def summary(model: ModelSpec) -> list[str]:
    """What the model is, and its sources."""
    return [model.formulas.description, model.formulas.sources]
