"""The result store: a Zarr tree that says of itself whether it is whole.

A variable is stored only along the axes it depends on. Its attribute `constant_along` names the others,
and `expand` restores them as views that take no memory.
"""

import json
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

import xarray as xr

from ferromodel.errors import RunError, StudyError

from . import store_checks, store_names
from .jobs import smallest

FORMAT = 1
NAME = "results.zarr"
_BYTES_IN_MEMORY = 2**25  # of a store that is made in memory, and then put on disk
_LOADED_BYTES = 2**27  # of one group; the rest stays on disk


def _renamed(data: xr.Dataset, names: Mapping[str, str]) -> xr.Dataset:
    """Variables under other names, along the same dimensions."""
    variables = {names.get(str(name), name): data.variables[name] for name in data.data_vars}
    coords = {names.get(str(name), name): data.variables[name].to_base_variable() for name in data.coords}
    return xr.Dataset(variables, coords, data.attrs) if names else data


def _to_zarr(tree: xr.DataTree, path: Path) -> None:
    """Zarr looks for and rewrites each variable's files several times. That is much quicker in memory."""
    from zarr.storage import MemoryStore

    write = partial(tree.to_zarr, mode="w", zarr_format=2, consolidated=True, write_empty_chunks=True)
    if tree.nbytes > _BYTES_IN_MEMORY:
        write(path)
        return
    files: dict[str, Any] = {}
    write(MemoryStore(files))
    for name, content in files.items():
        (path / name).parent.mkdir(parents=True, exist_ok=True)
        (path / name).write_bytes(content.to_bytes())


def write(tree: xr.DataTree, path: Path) -> None:
    """To a path that does not exist yet. The format version goes in last, so a store without one is unfinished."""
    groups = {name: node.to_dataset() for name, node in tree.children.items()}
    stored_as = {name: store_names.replacements(map(str, [*data.coords, *data])) for name, data in groups.items()}
    unmarked = xr.DataTree.from_dict({name: _renamed(data, stored_as[name]) for name, data in groups.items()})
    _to_zarr(unmarked, path)
    attrs = {str(key): value for key, value in tree.attrs.items()}
    # Zarr keeps no order, and the first output is the one that figures show by default.
    attrs["order"] = json.dumps({name: list(data.data_vars) for name, data in groups.items()})
    attrs["chunk_files"] = store_checks.chunk_count(path)
    if any(stored_as.values()):
        attrs["stored_as"] = json.dumps({name: names for name, names in stored_as.items() if names})
    attrs[store_checks.KEY] = store_checks.checksums(path, attrs)
    consolidated = json.loads((path / ".zmetadata").read_text(encoding="utf-8"))
    consolidated["metadata"][".zattrs"] = attrs
    (path / ".zmetadata").write_text(json.dumps(consolidated), encoding="utf-8")
    (path / ".zattrs").write_text(json.dumps(attrs, indent=1), encoding="utf-8")


def _loaded(variable: xr.Variable) -> xr.Variable:
    """In memory, with text as Python strings, as in the tree that was written."""
    values = variable.values
    return xr.Variable(variable.dims, values.astype(object) if values.dtype.kind in "UT" else values, variable.attrs)


def is_ours(path: Path) -> bool:
    try:
        return "study_hash" in json.loads((path / ".zattrs").read_text(encoding="utf-8"))
    except (OSError, ValueError, TypeError):
        return False


def _root_attributes(path: Path) -> dict[str, Any]:
    """Of a store that is whole."""
    attrs = json.loads((path / ".zattrs").read_text(encoding="utf-8"))
    version = attrs.get("format")
    if isinstance(version, int) and version > FORMAT:
        raise StudyError(f"{path}: the result format {version} is newer than this release reads. Upgrade ferromodel.")
    if version is None or "chunk_files" not in attrs or store_checks.chunk_count(path) < attrs["chunk_files"]:
        raise StudyError(f"{path}: the results are unfinished, or files are missing. Run the study again.")
    store_checks.verify(path, attrs)
    return {key: value for key, value in attrs.items() if key not in ("chunk_files", store_checks.KEY)}


def _group(stored: xr.Dataset, order: list[str], stored_as: Mapping[str, str]) -> xr.Dataset:
    small = smallest({name: array.nbytes for name, array in stored.items()}, _LOADED_BYTES)
    true_names = {other: name for name, other in stored_as.items()}
    variables = {}
    for name, variable in stored.variables.items():
        is_large = name in stored.data_vars and name not in small
        read = variable.chunk(variable.encoding["preferred_chunks"]) if is_large else _loaded(variable)
        variables[true_names.get(str(name), name)] = read
    coords = {name: variable for name, variable in variables.items() if name not in order}
    return xr.Dataset({name: variables[name] for name in order}, coords, stored.attrs)


def read(path: Path) -> xr.DataTree:
    """The tree as stored. Its large variables are dask arrays."""
    try:
        attrs = _root_attributes(path)
        stored = xr.open_groups(
            path, engine="zarr", consolidated=True, decode_timedelta=False, create_default_indexes=False
        )
        stored_as = json.loads(attrs.pop("stored_as", "{}"))
        orders = json.loads(attrs.pop("order"))
        groups = {name: _group(stored[f"/{name}"], order, stored_as.get(name, {})) for name, order in orders.items()}
        return xr.DataTree.from_dict({"/": xr.Dataset(attrs=attrs), **groups})
    except StudyError:
        raise
    except store_checks.Damaged as part:
        raise StudyError(f"{path}: the results are damaged, in {part}. Restore them, or run the study again.") from None
    except (OSError, ValueError, KeyError, RuntimeError, TypeError, AttributeError) as error:
        raise StudyError(f"{path}: not a readable result store ({error}). Run the study again.") from None


def read_back(tree: xr.DataTree, path: Path) -> xr.DataTree:
    """A new store, held against what was written. Of a variable too large to hold, only the shape is compared."""
    try:
        stored = read(path)
    except StudyError as error:
        raise RunError(f"The new results could not be read back, so the earlier ones were kept: {error}") from None
    for group, node in tree.children.items():
        for name, written in node.variables.items():
            found = stored[group].variables.get(name)
            is_large = found is not None and bool(written.chunks or found.chunks)
            if found is None or not (found.shape == written.shape if is_large else found.equals(written)):
                raise RunError(
                    f"{path}: {group}/{name} did not read back as written, so the earlier results were kept."
                )
    return stored


def constant_along(variable: xr.DataArray) -> list[str]:
    return [axis for axis in variable.attrs.get("constant_along", "").split() if axis in variable.dims]


def compact(variable: xr.DataArray) -> xr.DataArray:
    """An expanded variable without the axes along which it does not change."""
    return variable.isel(dict.fromkeys(constant_along(variable), 0), drop=True)


def expand(tree: xr.DataTree) -> xr.DataTree:
    axes, groups = tree.attrs["axes"].split(), {}
    for name, node in tree.children.items():
        data = groups[name] = node.to_dataset()
        for key, variable in list(data.data_vars.items()):
            if missing := variable.attrs.get("constant_along", "").split():
                order = [axis for axis in axes if axis in (*missing, *variable.dims)]
                dims = [*order, *(dim for dim in variable.dims if dim not in order)]
                data[key] = variable.variable.set_dims({dim: data.sizes[dim] for dim in dims})
    return xr.DataTree.from_dict({"/": xr.Dataset(attrs=tree.attrs), **groups})
