"""Each model's declarations as tables, for `ferromodel models` and the reference pages."""

from ..models.declare import Input, Model, Output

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
    return f"{spec.meaning}. Needs format = {spec.since}" if spec.since > 1 else spec.meaning


def _output_meaning(spec: Output) -> str:
    return f"{_meaning(spec)} ({', '.join(spec.choices)})" if spec.choices else _meaning(spec)


def tables(model: type[Model]) -> dict[str, Rows]:
    """Inputs, outputs and flags. The first row of each is its header."""
    inputs = [
        [name, _unit(spec.unit), spec.default_text, _allowed(spec), _meaning(spec)]
        for name, spec in model.inputs.items()
    ]
    outputs = [[name, _unit(spec.unit), _output_meaning(spec)] for name, spec in model.outputs.items()]
    flags = [[name, str(flag.bit), flag.meaning] for name, flag in model.flag_bits.items()]
    return {
        "Inputs": [["Input", "Unit", "Default", "Range", "Meaning"], *inputs],
        "Outputs": [["Output", "Unit", "Meaning"], *outputs],
        "Flags": [["Flag", "Bit", "Meaning"], *flags],
    }


def doubts(model: type[Model]) -> list[str]:
    """Each doubt that the model can raise, as the user reads it."""
    return [f"`{doubt.key}` {doubt.message}" for doubt in model.doubts.values()]


def summary(model: type[Model]) -> list[str]:
    """The paragraphs of the model's description, the last of which names its sources."""
    return [" ".join(part.split()) for part in (model.__doc__ or "").split("\n\n")]
