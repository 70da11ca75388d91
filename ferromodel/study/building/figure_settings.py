"""[figures] and `language`: checked here, and kept with the results for the report to use."""

from collections.abc import Iterable
from typing import Any

from ferromodel.errors import suggest
from ferromodel.faults import Bad, Faults
from ferromodel.reading.quantities import quantity
from ferromodel.study.file import schema
from ferromodel.study.study import ParsedStudy

_SIDES = (40, 1000)  # mm
_MOST_PIXELS = 2e8


def size_in_mm(written: Iterable[Any]) -> tuple[float, float]:
    width, height = (quantity(side, "mm")[0] for side in written)
    if not all(_SIDES[0] <= side <= _SIDES[1] for side in (width, height)):
        way = 'Give each side its unit, as in "16 cm" or "6.3 in".'
        raise Bad(f"is {width:g} × {height:g} mm, and each side must be {_SIDES[0]} to {_SIDES[1]} mm. {way}")
    return width, height


def require_drawable(size: tuple[float, float], dpi: int) -> None:
    if size[0] * size[1] * (dpi / 25.4) ** 2 > _MOST_PIXELS:
        raise Bad(f"would give figures of over {_MOST_PIXELS:.0e} pixels. Lower dpi, or use SVG or PDF.")


def stored(document: schema.Document) -> dict[str, Any]:
    """The settings that were given."""
    look = document.figures.model_dump(exclude_unset=True) | {"language": document.language}
    if "size" in look:
        look["size"] = size_in_mm(look["size"])
    return look


def _known_names(study: ParsedStudy) -> list[str]:
    model = study.model
    names = [*study.written_names(), *study.limit_states, *model.inputs, *model.outputs, *model.flag_bits, "beta"]
    return [*names, *(word for name in names for word in study.describe(name).choices)]


def check(study: ParsedStudy, swept: Iterable[str], faults: Faults) -> None:
    table = study.settings.figures
    with faults.at("[figures] size"):
        if table.size is not None:
            require_drawable(size_in_mm(table.size), table.dpi)
    known = _known_names(study)
    for name in table.labels:
        if name not in known:
            faults.doubt(f"[figures] labels.{name}", f"labels no name of this study. {suggest(name, known)}")
    numeric = [name for name in swept if not study.describe(name).choices]
    for group in table.together:
        for name in (name for name in group if name not in numeric):
            faults.add(
                "[figures] together", f"names {name}, which the sweep has no numbers of. {suggest(name, numeric)}"
            )
        if len(units := {study.describe(name).unit for name in group}) > 1:
            faults.add("[figures] together", f"joins outputs in {' and '.join(sorted(units))}. Give each unit a list.")
