"""The few findings that a report and the terminal open with: the answer, what each axis buys, and what governs."""

from collections.abc import Iterable, Iterator

import xarray as xr

from ferromodel.faults import joined
from ferromodel.report import labels, look, wording
from ferromodel.report.quantities import main_outputs

from . import calibration, design, effects, materials, sensitivity, specimens, sweep, targets, uncertainty
from .rows import SummaryRow

MOST = 6
_MOST_ANSWERS = 3
_CASES = 3


def _sentences(findings: Iterable[str | SummaryRow]) -> list[str]:
    return [finding for finding in findings if isinstance(finding, str)]


def _design(results: xr.DataTree) -> str:
    """The first cases, and then whatever is said of them all."""
    sentences = _sentences(design.findings(results))
    cases = min(results["design"].dataset["feasible"].size, design.CASES_IN_SENTENCES)
    if cases > _CASES:
        sentences[_CASES:cases] = ["The report has the other cases."]
    return " ".join(sentences)


def _values(results: xr.DataTree) -> Iterator[str]:
    """Of a study with one cell."""
    arrays = [results["sweep"].dataset[name] for name in main_outputs(results)]
    if arrays and all(array.size == 1 for array in arrays):
        values = (
            f"{wording.named_in_a_sentence(one)} is {labels.quantity(one.item(), labels.unit_of(one))}"
            for one in arrays
        )
        text = joined(values)
        yield f"{text.replace('the ', 'The ', 1) if text.startswith('the ') else text}."


def _answers(results: xr.DataTree) -> Iterator[str]:
    groups = results.children
    if "design" in groups:
        yield _design(results)
    if "calibration" in groups:
        yield " ".join(_sentences(calibration.findings(results))[:2])
    if "reliability" in groups and "design" not in groups:
        yield from targets.where_all_are_met(results)
    if "tests" in groups:
        fitted = _sentences(specimens.fit_findings(results)) if "fit" in groups else []
        ratio, *others = _sentences(specimens.findings(results))
        drift = [text for text in others[:1] if text.startswith(specimens.DRIFT)]
        yield " ".join([ratio, *drift, *fitted])
    else:
        yield from _values(results)
    if "materials" in groups:
        yield " ".join(_sentences(materials.findings(results)))
    if "uncertainty" in groups:
        yield " ".join(_sentences(uncertainty.findings(results))[:_CASES])


def _what_governs(results: xr.DataTree) -> str:
    limit_states = targets.what_governs(results) if "reliability" in results.children else ()
    return " ".join([*limit_states, *sweep.what_ends_the_capacity(results)])


def _uncertainty(results: xr.DataTree) -> str:
    found = list(targets.uncertainty_worth_reducing(results)) if "reliability" in results.children else []
    if "sensitivity" in results.children:
        found += _sentences(sensitivity.random_findings(results))
    return next(iter(found), "")


def sentences(results: xr.DataTree) -> list[str]:
    """Findings are in English in any language of figures, with the user's own labels."""
    with look.using(look.from_results(results, {"language": "en"})):
        answers = list(_answers(results))[:_MOST_ANSWERS]
        last = [text for text in (_what_governs(results), _uncertainty(results)) if text]
        return [*answers, *effects.sentences(results, MOST - len(answers) - len(last)), *last]
