"""The study file's JSON Schema, with the models' inputs offered for completion."""

from typing import Any

from ferromodel.models import MODELS

from .schema import Document


def json_schema(document: type[Document]) -> dict[str, Any]:
    schema = document.model_json_schema()
    inputs: dict[str, Any] = {}
    for model in MODELS.values():
        for name, spec in model.inputs.items():
            description = spec.meaning if spec.unit == "1" else f"{spec.meaning} ({spec.unit})"
            entry = inputs.setdefault(name, {"description": description})
            if spec.choices:
                entry["examples"] = list(dict.fromkeys([*entry.get("examples", ()), *spec.choices]))
        for name, notation in model.notations.items():
            inputs[name] = {"description": notation.meaning, "examples": [notation.example]}
    properties = schema["properties"]
    properties["model"] |= {"anyOf": [{"enum": list(MODELS)}, {"pattern": r"\.py:\w+$"}]}
    properties["inputs"]["properties"] = {
        name: properties["inputs"]["additionalProperties"] | entry for name, entry in inputs.items()
    }
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema, "title": "ferromodel study"}
