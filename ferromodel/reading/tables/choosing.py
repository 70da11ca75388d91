"""From a file to the one table that a study asks for. What else the file holds, and might be meant, is named."""

import re
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple, Protocol

from ferromodel.errors import suggest
from ferromodel.faults import Bad, Faults, joined
from ferromodel.reading import numbers
from ferromodel.reading.files import InputFolder, decode

from . import decimals, layout, row_lists, text_files, workbooks
from .cells import Page, is_number, tidy
from .headings import folded, label, position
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


class _Rank(NamedTuple):
    """How well a table fits the study. The first field that differs decides."""

    named: int  # how many of the headers that the study names it has
    wanted: int  # the same, with the optional ones
    is_regular: bool = True
    has_only_names: bool = True  # no header is a number
    with_unit: int = 0  # how many of the named headers have a unit
    as_typed: int = 0  # how many are in the case that the study gives
    is_upright: bool = True
    width: int = 0


class _Candidate(NamedTuple):
    rank: _Rank
    page: Page
    sections: list[TableRegion]
    others: list[TableRegion]  # on the same page
    fits_transposed: bool = False  # as well as it does upright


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
    return {folded(label(re.sub(r"(?<=\S) ?#\d+$", "", tidy(header))).bare) for header in headers}


def _found(section: TableRegion, names: set[str]) -> int:
    """How many of the names a table has. "LVDT 1" counts for its words too, so that splitting it gains nothing."""
    own = {folded(name) for heading in section.headings.values() for way in heading.ways_to_name() for name in way}
    return len(names & {part for name in names & own for part in (name, *name.split("_"))})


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
    asked_for = [heading for heading in best.headings.values() if heading.own.names & named]
    rank = _Rank(
        named=_found(best, named),
        wanted=_found(best, names),
        is_regular=regular,
        has_only_names=not any(is_number(heading.text) for heading in best.headings.values()),
        with_unit=sum(bool(heading.unit_texts) for heading in asked_for),
        as_typed=sum(bool({one.text, one.own.bare} & set(map(tidy, wanted.headers))) for one in asked_for),
        is_upright=not page.transposed,
        width=len(best.headings),
    )
    return _Candidate(rank, page, alike, others)


def _is_one_number(cell: object) -> bool:
    with suppress(Bad):
        return numbers.parse(tidy(cell), ".")[1] == "" and tidy(cell)[-1].isdigit()
    return False


def _by_position(
    pages: Sequence[Page], wanted: WantedHeaders, rows: list[range] | None, decimal: str | None
) -> list[_Candidate]:
    """Where every column is named as in "#2": of each sheet, the split that gives most numbers in those columns."""
    columns = [column for header in wanted.headers if (column := position(header)) is not None]
    if len(columns) < len(wanted.headers):
        return []
    best: dict[str, tuple[list[str], _Candidate]] = {}
    for page in pages:
        section = layout.by_position(page, columns)
        if section is None or page.delimiter == decimal == ",":
            continue
        if rows is not None:
            section = section._replace(rows=[row for row in section.rows if any(row.number in r for r in rows)])
        clean = [row for row in section.rows if not page.delimiter or text_files.is_split_cleanly(row, page.delimiter)]
        cells = [tidy(row.cells[c]) for row in clean for c in columns if _is_one_number(row.cells.get(c))]
        before = best[page.title][0] if page.title in best else []
        ties = page.delimiter == "," and len(cells) == len(before) and cells != before
        if ties and decimal is None:
            raise Bad(f"has no header to show whether its commas part columns or start decimals. {decimals.WAY_OUT}")
        if ties or len(cells) > len(before):
            best[page.title] = cells, _Candidate(_Rank(len(columns), len(columns)), page, [section], [])
    return [candidate for _, candidate in best.values()]


def _candidates(pages: Sequence[Page], wanted: WantedHeaders, rows: list[range] | None) -> list[_Candidate]:
    """The best reading of each sheet, the best first."""
    names = _search_names([*wanted.headers, *wanted.optional])
    readings = [reading for page in pages for reading in (page, *layout.transposed(page, names))]
    found = [candidate for page in readings if (candidate := _candidate(page, wanted, rows))]
    found.sort(key=lambda candidate: (any(one.rows for one in candidate.sections), candidate.rank), reverse=True)
    by_sheet: dict[str, _Candidate] = {}
    for candidate in found:
        first = by_sheet.setdefault(candidate.page.title, candidate)
        turned = first.rank._replace(is_upright=False, width=candidate.rank.width)
        if first.rank.is_upright and first.rank.has_only_names and candidate.rank == turned:
            by_sheet[candidate.page.title] = first._replace(fits_transposed=True)
    return list(by_sheet.values())


def _chosen(
    candidates: list[_Candidate], source: TableSource, wanted: WantedHeaders, faults: Faults, key: str
) -> _Candidate:
    if not candidates:
        headers = ", ".join(list(dict.fromkeys([*wanted.headers, *wanted.optional]))[:6])
        if wanted.headers and all(position(header) is not None for header in wanted.headers):
            raise Bad(f"has no number in the column(s) {headers}. Check their positions.")
        way = 'Check the headers. If the file has none, name every column by its position, as in "#2".'
        raise Bad(f"has no header row{f' with any of: {headers}' if headers else ' that the study names'}. {way}")
    if source.sheet is not None:
        return candidates[0]
    visible = [candidate for candidate in candidates if not candidate.page.hidden]
    if not visible or visible[0].rank.named < candidates[0].rank.named:
        title = candidates[0].page.title
        raise Bad(f'has its matching table in the hidden sheet {title!r}. To use that, write sheet = "{title}".')
    best = visible[0]
    rivals = [
        one for one in candidates if one is not best and one.rank.named == best.rank.named and one.sections[0].rows
    ]
    way = 'Choose one with sheet = "NAME".'
    if equal := [one for one in rivals if not one.page.hidden and one.rank.wanted == best.rank.wanted]:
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
    if chosen.fits_transposed and source.rows is None:
        way = f'If that is right, write rows = "{", ".join(spans)}". If each column is one, rename the column.'
        faults.doubt(key, f"{reads} with a specimen in each row, but a row has the same name as the column. {way}")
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
        candidates = _candidates(pages, wanted, rows) or _by_position(pages, wanted, rows, source.decimal)
        chosen = _chosen(candidates, source, wanted, faults, key)
    except Bad as fault:
        raise Bad(f'= "{source.file}" {fault}') from None
    _report_sections(chosen, source, faults, key)
    return Sheet(source.file, chosen.page, chosen.sections, source.decimal, rows is not None)
