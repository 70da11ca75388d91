"""The few findings that a report and the terminal open with: the answer, what each axis buys, and what governs."""

import xarray as xr

from ferromodel.report import look
from ferromodel.report.chapters.registry import chapters_of
from ferromodel.report.chapters.shared.one_member import before_the_design

from . import effect_sentences

MOST = 6
_MOST_ANSWERS = 3


def sentences(results: xr.DataTree) -> list[str]:
    chapters = chapters_of(results)
    with look.in_english(results):
        answers = [text for chapter in chapters if (text := chapter.told(chapter.answer()))][:_MOST_ANSWERS]
        governs = " ".join(text for chapter in chapters if (text := chapter.told(chapter.what_governs())))
        matters_most = next((chapter.told([text]) for chapter in chapters for text in chapter.what_matters_most()), "")
        last = [text for text in (governs, matters_most) if text]
        of_axes = effect_sentences.sentences(results, MOST - len(answers) - len(last))
        return [*answers, *(before_the_design(results) + text for text in of_axes), *last]
