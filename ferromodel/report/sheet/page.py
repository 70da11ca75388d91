"""The sheet as a page that needs no network, or as a part of the report. Jinja escapes all text."""

from pathlib import Path

from markupsafe import Markup

from ferromodel.calculation.sheet import Calculation
from ferromodel.engine import paths, renaming
from ferromodel.errors import StudyError
from ferromodel.report import look, templating
from ferromodel.report.wording import tr

from . import content, diagram


def _rendered(template: str, sheet: Calculation, language: str | None) -> str:
    with look.using(content.look_of(sheet, language)):
        return templating.template(template).render(
            language=look.current().language,
            name=tr("Calculation sheet"),
            title=sheet.plan.origin.title,
            project=tr("Project"),
            signers=[tr("Author"), tr("Checker")],
            fields=[tr("Date"), tr("Signature")],
            sides=[tr("Strain"), tr("Forces")],
            blocks=content.blocks(sheet),
            diagram=diagram,
        )


def part_of_report(sheet: Calculation) -> Markup:
    return Markup(_rendered("sheet_body.html", sheet, None))


def require_usable(path: Path) -> None:
    if path.suffix.lower() not in (".html", ".htm"):
        raise StudyError(f"{path}: the sheet is a page. Give --to a name that ends in .html, and print that to PDF.")
    paths.require_file_name(path)


def write(sheet: Calculation, path: Path, language: str | None) -> None:
    with renaming.whole(path) as partial:
        partial.write_text(_rendered("sheet.html", sheet, language), encoding="utf-8")
