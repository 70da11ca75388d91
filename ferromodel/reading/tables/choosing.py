"""From a file to the one table that a study asks for. What else the file holds, and might be meant, is named."""

import re
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple, Protocol

from ferromodel.errors import suggest
from ferromodel.faults import Bad, Faults, joined
from ferromodel.reading.files import InputFolder, decode

from . import layout, row_lists, text_files, workbooks
from .cells import Page, tidy
from .headings import folded, label
from .layout import TableRegion
from .sheet import Sheet


class TableSource(Protocol):
    """Where a table is, and what its user says about it."""

    @property
    def file(self) -> str | None: ...
    @property
    def sheet(self) -> str | None: ...
    @property
    def rows(self) -> str | None: ...
    @property
    def decimal(self) -> str | None: ...
    @property
    def encoding(self) -> str | None: ...


class WantedHeaders(NamedTuple):
    headers: Collection[str]  # those that the study names
    optional: Collection[str] = ()  # those that it would use if they were there
    is_series: bool = False  # the rows are one curve, which a second header ends


class _Candidate(NamedTuple):
    rank: tuple[int, int, bool, int]  # named headers found, all wanted ones found, regularity, width
    page: Page
    sections: list[TableRegion]
    others: list[TableRegion]  # on the same page


def _pages(folder: InputFolder, source: TableSource, faults: Faults, key: str) -> list[Page]:
    assert source.file is not None
    data = folder.read(source.file)
    if workbooks.is_workbook(data):
        return workbooks.pages(data)
    text, assumed = decode(data, source.encoding)
    if assumed:
        way = "Set encoding if its text looks wrong."
        faults.note(key, f"{source.file} is not UTF-8 and was read as Windows-1252. {way}")
    return list(text_files.pages(text))


def _named_sheet(pages: list[Page], title: str) -> list[Page]:
    exact = [page for page in pages if page.title == title]
    near = exact or [page for page in pages if folded(page.title) == folded(title)]
    if not near:
        raise Bad(f"has no sheet {title!r}. {suggest(title, (page.title for page in pages if page.title))}")
    return near


def _search_names(headers: Iterable[str]) -> set[str]:
    return {folded(label(re.sub(r" ?#\d+$", "", tidy(header))).bare) for header in headers}


def _found(section: TableRegion, names: set[str]) -> int:
    own = {folded(name) for heading in section.headings.values() for way in heading.ways_to_name() for name in way}
    return len(names & own)


def _candidate(page: Page, wanted: WantedHeaders, rows: list[range] | None) -> _Candidate | None:
    named = _search_names(wanted.headers)
    names = named | _search_names(wanted.optional)
    sections = layout.sections(page, names)
    if rows is not None:
        listed = [
            one._replace(rows=[row for row in one.rows if any(row.number in r for r in rows)]) for one in sections
        ]
        sections = [section for section in listed if section.rows] or listed
    if not sections:
        return None
    best = max(sections, key=lambda one: (bool(one.rows), _found(one, named), _found(one, names), len(one.rows)))
    alike = [one for one in sections if one is best or (one.names == best.names and not wanted.is_series)]
    others = [one for one in sections if one.rows and not any(one is taken for taken in alike)]
    regular = layout.is_regular(best, whole_rows=page.delimiter == text_files.SPACES)
    rank = (_found(best, named), _found(best, names), regular, len(best.headings))
    return _Candidate(rank, page, alike, others)


def _candidates(pages: Sequence[Page], wanted: WantedHeaders, rows: list[range] | None) -> list[_Candidate]:
    """The best reading of each sheet, the best first."""
    names = _search_names([*wanted.headers, *wanted.optional])
    readings = [reading for page in pages for reading in (page, *layout.transposed(page, names))]
    found = [candidate for page in readings if (candidate := _candidate(page, wanted, rows))]
    found.sort(key=lambda candidate: (any(one.rows for one in candidate.sections), candidate.rank), reverse=True)
    by_sheet: dict[str, _Candidate] = {}
    for candidate in found:
        by_sheet.setdefault(candidate.page.title, candidate)
    return list(by_sheet.values())


def _chosen(
    candidates: list[_Candidate], source: TableSource, wanted: WantedHeaders, faults: Faults, key: str
) -> _Candidate:
    if not candidates:
        headers = ", ".join(list(dict.fromkeys([*wanted.headers, *wanted.optional]))[:6])
        raise Bad(f"has no header row with any of: {headers}. Check the headers and the file.")
    if source.sheet is not None:
        return candidates[0]
    visible = [candidate for candidate in candidates if not candidate.page.hidden]
    if not visible or visible[0].rank[0] < candidates[0].rank[0]:
        title = candidates[0].page.title
        raise Bad(f'has its matching table in the hidden sheet {title!r}. To use that, write sheet = "{title}".')
    best = visible[0]
    rivals = [one for one in candidates if one is not best and one.rank[0] == best.rank[0] and one.sections[0].rows]
    way = 'Choose one with sheet = "NAME".'
    if equal := [one for one in rivals if not one.page.hidden and one.rank[1] == best.rank[1]]:
        raise Bad(f"has matching tables in sheets {best.page.title!r} and {equal[0].page.title!r}. {way}")
    reads = f"reads the sheet {best.page.title!r} of {source.file}"
    if titles := [repr(one.page.title) for one in rivals if not one.page.hidden]:
        faults.doubt(key, f"{reads}, which has most of the headers, and leaves {joined(titles)}. {way}")
    if titles := [repr(one.page.title) for one in rivals if one.page.hidden]:
        faults.note(key, f"{reads}, and leaves the hidden {joined(titles)}.")
    return best


def _span(section: TableRegion) -> str:
    return row_lists.written(range(section.rows[0].number, section.rows[-1].number + 1))


def _report_sections(chosen: _Candidate, source: TableSource, faults: Faults, key: str) -> None:
    spans = [_span(section) for section in chosen.sections if section.rows]
    if not spans:
        return
    reads = f"reads rows {joined(spans[:6])} of {source.file}"
    if len(spans) > 1 and source.rows is None:
        way = f'For the first alone, write rows = "{spans[0]}", and for all, rows = "{", ".join(spans)}".'
        faults.doubt(key, f"{reads} as one table, each part in the units of its own header. {way}")
    if chosen.others:
        leaves = f"{reads}, and leaves the other table(s) in rows {joined(_span(one) for one in chosen.others[:6])}."
        if all(len(one.rows) == 1 for one in chosen.others):
            faults.note(key, leaves)
        else:
            faults.doubt(key, f'{leaves} Say which is meant, as in rows = "{spans[0]}".')


def read(folder: InputFolder, source: TableSource, wanted: WantedHeaders, faults: Faults, key: str) -> Sheet:
    assert source.file is not None
    rows = None if source.rows is None else row_lists.parse(source.rows)
    try:
        pages = _pages(folder, source, faults, key)
        if source.sheet is not None:
            pages = _named_sheet(pages, source.sheet)
        chosen = _chosen(_candidates(pages, wanted, rows), source, wanted, faults, key)
    except Bad as fault:
        raise Bad(f'= "{source.file}" {fault}') from None
    _report_sections(chosen, source, faults, key)
    return Sheet(source.file, chosen.page, chosen.sections, source.decimal, rows is not None)
