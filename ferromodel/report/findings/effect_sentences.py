"""The effect of each axis, in words. It looks at no result but those that the effects hold."""

from collections.abc import Iterator, Sequence

import xarray as xr

from ferromodel.faults import joined
from ferromodel.report import labels, wording
from ferromodel.report.chapters.shared.places import in_words

from . import effects
from .effects import Effect, Line

_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth")
_COUNTED = {"frp_layers": "ply", "wrap_layers": "ply", "mesh_layers": "layer"}


def _changes(lines: Sequence[Line], start: int, end: int, again: bool = False) -> str:
    """Such as "adds 8.5 kN·m to the moment capacity and 1.3 to β for flexure"."""
    phrases = []
    verb = ""
    for measure, values in lines:
        change = float(values[end] - values[start])
        amount = (
            f"{abs(change):.2f}" if measure.is_beta else labels.quantity(abs(change), labels.unit_of(measure.array), 3)
        )
        own_verb, towards = ("adds", "to") if change >= 0 else ("takes", "from")
        subject = ("β" if measure.is_beta else "it") if again else measure.name
        phrases.append(f"{'' if own_verb == verb else own_verb} {amount} {towards} {subject}".strip())
        verb = own_verb
    return joined(phrases)


def _step(coordinate: xr.DataArray, start: int, end: int) -> str:
    low, high = coordinate.values[[start, end]].tolist()
    counted = coordinate.name in _COUNTED and labels.is_numeric(coordinate)
    if counted and high - low == 1 and high in range(1, len(_ORDINALS) + 1):
        return f"the {_ORDINALS[int(high) - 1]} {_COUNTED[str(coordinate.name)]}"
    ends = (labels.quantity(value, labels.unit_of(coordinate)) for value in (low, high))
    return f"going from {' to '.join(ends)}"


def _steps(coordinate: xr.DataArray, effect: Effect, in_brief: bool) -> str:
    lines = effect.lines
    last = coordinate.size - 1
    if not labels.is_numeric(coordinate):
        worst, best = int(lines[-1].values.argmin()), int(lines[-1].values.argmax())
        return f"{_step(coordinate, worst, best)} {_changes(lines, worst, best)}"
    if far := effect.turning_point:
        turns = f"and beyond that {lines[-1].measure.name} turns back"
        return f"{_step(coordinate, 0, far)} {_changes(lines, 0, far)}, {turns}"
    if in_brief or last == 1 or last > 10:
        return f"{_step(coordinate, 0, last)} {_changes(lines, 0, last)}"
    first = f"{_step(coordinate, 0, 1)} {_changes(lines, 0, 1)}"
    return f"{first}; {_step(coordinate, last - 1, last)} {_changes(lines, last - 1, last, again=True)}"


def sentence(results: xr.DataTree, effect: Effect, in_brief: bool = False) -> str:
    sweep = results["sweep"].dataset
    subject = wording.meaning(effect.axis)
    if not effect.lines:
        return f"{subject}: no effect of note was found on any nominal output or β."
    text = _steps(sweep[effect.axis].isel({effect.axis: effect.positions}), effect, in_brief)
    if effect.same_load:
        text = f"under the same load, {text}"
    others = {dim: i for dim, i in effect.cell.items() if dim != effect.axis}
    if not others.items() <= effects.reference(results).items():
        text = f"at {in_words(sweep, others)}, {text}"
    caveat = "" if effect.is_sound else " Some of these cells have a status or a flag that limits their β."
    return f"{subject}: {text}.{caveat}"


def sentences(results: xr.DataTree, most: int) -> Iterator[str]:
    """At most `most` findings. The axes that gain most have one each, and the others share the last."""
    found = effects.of_every_axis(results)
    texts = [sentence(results, effect) for effect in found]
    if len(texts) > most:
        texts[most - 1 :] = [" ".join(sentence(results, effect, in_brief=True) for effect in found[most - 1 :])]
    sweep = results["sweep"].dataset
    start = {axis: i for axis, i in effects.reference(results).items() if sweep.sizes[axis] > 1}
    if texts and len(start) > 1:
        texts[-1] += f" Each axis is varied alone, with the others at {in_words(sweep, start)}."
    yield from texts
