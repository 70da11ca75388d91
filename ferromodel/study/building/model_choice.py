"""The model that a study names: one of ours, or a function of the user's own."""

import hashlib
import sys
from contextlib import suppress
from types import ModuleType
from typing import Any

from ferromodel.errors import same_word, suggest
from ferromodel.faults import Bad, shown
from ferromodel.models import MODELS, custom, model_of_format
from ferromodel.models.declare import NO_MODEL, ModelSpec
from ferromodel.reading.files import InputFolder
from ferromodel.reading.limits import TOML_BYTES
from ferromodel.reading.quantities import quantity
from ferromodel.study.axes import cases, values
from ferromodel.study.file.schema import Document


def _function_in_file(folder: InputFolder, file: str, name: str) -> Any:
    code = folder.read(file, TOML_BYTES)
    module = ModuleType(f"ferromodel_user_{hashlib.sha256(code).hexdigest()[:12]}")
    module.__file__ = str(folder.locate(file))
    # The module is listed only while it runs, so that dask sends its functions to workers by value.
    sys.modules[module.__name__] = module
    try:
        exec(compile(code, module.__file__, "exec"), vars(module))
    except (Exception, SystemExit) as error:
        raise Bad(f"failed as it was loaded, with {type(error).__name__}: {error}. Correct {file}.") from None
    finally:
        del sys.modules[module.__name__]
    functions = {key: value for key, value in vars(module).items() if callable(value)}
    if name not in functions:
        raise Bad(f"names no function. {suggest(name, functions)}")
    return functions[name]


def _trial_values(document: Document) -> dict[str, float]:
    """Values at which to try a user's function: the study's own, where they are plain to see."""
    trial = dict.fromkeys([*document.derived, *document.random, *document.grid, *document.inputs], 1.0)
    first_cases = [
        entry[0] for entry in document.grid.values() if cases.are_listed(entry) and isinstance(entry[0], dict)
    ]
    in_a_case = {name: value for case in first_cases for name, value in case.items()}
    trial |= dict.fromkeys(cases.keys_in(document.grid.values()), 1.0)
    for name in trial:
        with suppress(Bad, IndexError):
            if name in in_a_case:
                trial[name] = quantity(in_a_case[name])[0]
            elif name in document.grid:
                trial[name] = quantity(values.typed_values(document.grid[name])[0])[0]
            elif name in document.inputs:
                trial[name] = quantity(document.inputs[name])[0]
            elif name in document.random:
                trial[name] = quantity(document.random[name].mean)[0]
    return trial


def named_model(document: Document, folder: InputFolder, allow_code: bool) -> ModelSpec:
    named = document.model
    if named is None:
        return NO_MODEL
    if callable(named):
        return custom.from_function(named, _trial_values(document))
    if built_in := same_word(named, MODELS):
        return model_of_format(built_in, document.format)
    file, _, name = str(named).rpartition(":")
    try:
        if not file.endswith(".py"):
            raise Bad(f'is not a model. {suggest(named, MODELS)} A function of your own is "file.py:name".')
        if not allow_code:
            raise Bad("would run Python code. If you trust that file, pass --allow-code (allow_code=True in Python).")
        return custom.from_function(_function_in_file(folder, file, name), _trial_values(document))
    except Bad as fault:
        raise Bad(f"= {shown(named)} {fault}") from None
