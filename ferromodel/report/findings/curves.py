"""The member's curves to failure, which are drawn and have no sentence."""

from collections.abc import Iterator

import xarray as xr

from .drawings import Drawing


def figures(results: xr.DataTree) -> Iterator[Drawing]:
    yield Drawing("moment_curvature")
    if "load" in results["curves"]:
        yield Drawing("load_deflection")
