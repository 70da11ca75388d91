"""What a release promises, as plain data: its public names, and a sample of the results of each example.

`python tests/release.py FOLDER` writes both for the installed release, beside the examples in FOLDER/examples.
"""

import inspect
import json
import sys
from pathlib import Path

import numpy as np

import ferromodel as fm
from ferromodel import cli
from ferromodel.models import MODELS

SAMPLED_VALUES = 24
# How much work an answer took is not promised.
EFFORT = ("convergence/", "reliability/evaluations", "reliability/method")


def parameters(function):
    """Each parameter's kind, its place if it can be given by position, and its default."""
    return {
        name: [p.kind.name, None if p.kind is p.KEYWORD_ONLY else place, repr(p.default)]
        for place, (name, p) in enumerate(inspect.signature(function).parameters.items())
    }


def options(command):
    arguments = cli.app[command].assemble_argument_collection(default_parameter=cli.app.default_parameter)
    return {name: True for argument in arguments for name in argument.names if name.startswith("-")}


def codes(words):
    return {word: code for code, word in enumerate(words)}


def model_names(model):
    return {
        "inputs": {
            name: {"unit": spec.unit, "default": spec.default, "codes": codes(spec.choices)}
            for name, spec in model.inputs.items()
        },
        "outputs": {name: {"unit": spec.unit, "codes": codes(spec.choices)} for name, spec in model.outputs.items()},
        "flag_bits": codes(model.flag_bits),
    }


def study_keys(schema):
    """Each table's keys, with the words that each takes."""
    tables = {"Document": schema} | {name.removesuffix("Table"): table for name, table in schema["$defs"].items()}
    return {
        name: {key: dict.fromkeys(entry.get("enum", ()), True) for key, entry in table["properties"].items()}
        for name, table in tables.items()
    }


def public_names(schema):
    functions = {name: getattr(fm, name) for name in fm.__all__ if inspect.isfunction(getattr(fm, name))}
    functions |= {f"plot.{name}": getattr(fm.plot, name) for name in fm.plot.__all__}
    return {
        "names": dict.fromkeys(fm.__all__, True),
        "functions": {name: parameters(function) for name, function in functions.items()},
        "commands": {name: options(name) for name in cli.app if not name.startswith("-")},
        "models": {name: model_names(model) for name, model in MODELS.items()},
        "study_keys": study_keys(schema),
    }


def sample_of(array):
    """Some values of a variable. The stride is irrational, so that it keeps step with no axis."""
    values = array.values.ravel()
    if values.size > SAMPLED_VALUES:
        values = values[(np.arange(SAMPLED_VALUES) * 0.6180339887 % 1 * values.size).astype(int)]
    record = {"sizes": dict(array.sizes), "values": values.tolist()}
    if "flag_meanings" in array.attrs:
        record["codes"] = codes(array.attrs["flag_meanings"].split())
    return record


def sampled_results(results):
    arrays = {
        f"{group}/{name}": node.dataset[name] for group, node in results.children.items() for name in node.variables
    }
    return {name: sample_of(array) for name, array in arrays.items() if not name.startswith(EFFORT)}


def write_record(folder):
    import subprocess

    schema = json.loads(subprocess.check_output([sys.executable, "-m", "ferromodel", "schema"]))
    (folder / "names.json").write_text(json.dumps(public_names(schema), indent=1) + "\n", encoding="utf-8")
    for study in sorted((folder / "examples").glob("*.toml")):
        lines = [f"{json.dumps(name)}: {json.dumps(record)}" for name, record in sampled_results(fm.run(study)).items()]
        study.with_suffix(".json").write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


if __name__ == "__main__":
    write_record(Path(sys.argv[1]))
