"""The command line. It parses arguments, calls the package and prints; the imports are late, for a quick start."""

import errno
import gc
import logging
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Literal

from cyclopts import App, CycloptsError, Parameter

from ._version import __version__
from .engine.collector import collect_rarely
from .errors import RunError, StudyError, suggest
from .terminal import print_table, say, showing_progress, spell_out_what_cannot_be_encoded

_WAYS_OUT = {
    **dict.fromkeys((errno.ENOSPC, errno.EDQUOT, errno.EFBIG), "Check the disk space and your quota"),
    **dict.fromkeys((errno.EACCES, errno.EPERM, errno.EROFS), "Check the permissions"),
}

app = App(
    name="ferromodel",
    help="Parametric and probabilistic studies of ferrocement, reinforced-concrete and GFRP-strengthened members.",
    version=__version__,
    help_format="plaintext",
    default_parameter=Parameter(negative=()),
    result_action="return_value",
    suppress_keyboard_interrupt=False,
)
Changes = Annotated[
    list[str] | None,
    Parameter(name="--set", help="KEY=VALUE changes one entry, as in fc=30 or reliability.method=form."),
]
AllowCode = Annotated[bool, Parameter(help='Let the study run the Python code that model = "file.py:name" names.')]
Language = Annotated[Literal["en", "id"] | None, Parameter(help="English or Indonesian. Default: the study's.")]
Labels = Annotated[list[str] | None, Parameter(help="NAME=TEXT gives a name your own label.")]
Strict = Annotated[bool, Parameter(help="Refuse a study that raises a doubt.")]


def _duration(seconds: float) -> str:
    if seconds < 120:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 7200 else f"{seconds / 3600:.1f} h"


@app.command(sort_key=0)
def init(
    example: str | None = None,
    /,
    *,
    to: Annotated[Path | None, Parameter(help="Default: EXAMPLE.toml.")] = None,
) -> None:
    """Write an example study, with any table it reads. Without a name, list the examples."""
    from . import examples

    if example is None:
        print_table([["Example", "Title"], *examples.titles().items()])
        return print("Write one with: ferromodel init EXAMPLE")
    written = examples.copy(example, to and to.expanduser())
    say([f"Wrote {', '.join(map(str, written))}", f"Run it with: ferromodel run {written[0]}"])


@app.command(sort_key=1)
def check(study: Path, /, *, changes: Changes = None, allow_code: AllowCode = False, strict: Strict = False) -> None:
    """Report every fault and doubt in a study at once, how it was read, and the size of the run."""
    from rich.filesize import decimal

    from .engine.schedulers import available_cores
    from .public_study import Study
    from .workflow import estimate
    from .workflow.load import load

    plan = load(study, changes or (), allow_code)
    if strict:
        plan.refuse_doubts()
    say([repr(Study(plan)), ""])
    for listing in plan.listings():
        say([f"{listing.title}, as read"])
        print_table(listing.rows)
    sizes = [[step.analysis.name, f"{step.cells:,}", f"{step.evaluations:,.0f}"] for step in plan.steps if step.jobs]
    print_table([["Analysis", "Cells", "Evaluations"], *sizes])
    cores = available_cores()
    seconds = estimate.seconds(plan, cores)
    disk = decimal(2 * plan.nbytes + 3 * 10**6)
    print(f"Estimated time: about {_duration(seconds)} on {cores} cores. Disk: up to {disk} while it runs.")
    say(plan.notes, "note: ")
    say(plan.doubts, f"warning: {study}: ")
    if plan.doubts:
        print(f"{study}: no faults, but {len(plan.doubts)} doubt(s). Settle each before you trust the results.")
    else:
        print(f"{study}: no faults.")


@app.command(sort_key=2)
def run(
    study: Path,
    /,
    *,
    out: Annotated[Path | None, Parameter(help="Default: results/NAME.")] = None,
    changes: Changes = None,
    workers: Annotated[int | None, Parameter(help="Threads. Default: one per core.")] = None,
    scheduler: Annotated[str | None, Parameter(help="Address of a dask.distributed scheduler.")] = None,
    block_size: Annotated[int | None, Parameter(help="Most cells in one task. It changes no result.")] = None,
    allow_code: AllowCode = False,
    strict: Strict = False,
) -> None:
    """Run a study, or resume one that was interrupted."""
    from .engine.schedulers import available_cores
    from .report.second_process import SecondProcess

    with SecondProcess(wanted=workers != 1 and available_cores() > 1) as second:
        from .engine import paths
        from .execution import execute
        from .workflow.load import load

        plan = load(study, changes or (), allow_code)
        if strict:
            plan.refuse_doubts()
        out = paths.given(out or Path("results") / plan.origin.name)
        say(plan.doubts, f"warning: {study}: ", error=True)
        with showing_progress() as advance:
            finished = execute(plan, out, workers, scheduler, block_size, progress=advance, second=second)
    import json

    from .reading.files import COPIES
    from .report.findings import ranges

    say(["", plan.origin.title, ""])
    say([*(f"- {finding}" for finding in finished.findings), ""])
    if len(rows := ranges(finished.results, finished.rows)) > 1:
        print_table(rows)
    attrs = finished.results.attrs
    say(finished.warnings, "warning: ")
    say([*plan.notes, *json.loads(attrs["assumptions"])], "note: ")
    if plan.doubts:
        say(["", "These results may not answer the question that you meant to ask:"])
        say(plan.doubts, f"warning: {study}: ")
    files = ["results.zarr", "figures/", "summary.csv", "study.toml"]
    if plan.origin.copies:
        files.append(f"{COPIES}/")
    if attrs["factors"]:
        files.append("factors.toml")
    beside = ", ".join(name for name in files if (out / name).exists())
    say([*finished.notes, "", f"Report: {out / 'report.html'}", f"Beside it: {beside}"])


@app.command(sort_key=2)
def explain(
    source: Annotated[Path, Parameter(help="A study, or the folder of its results.")],
    /,
    *,
    at: Annotated[list[str] | None, Parameter(help="AXIS=VALUE picks the cell. Default: the chosen design.")] = None,
    to: Annotated[Path | None, Parameter(help="An .html page to print.")] = None,
    changes: Changes = None,
    allow_code: AllowCode = False,
    language: Language = None,
) -> None:
    """Work one cell through, as a calculation sheet for a checker."""
    from .engine import paths
    from .explanation import explain as sheet_of
    from .report.redraw import parse_slice

    page = to and paths.given(to)
    whole, opening = sheet_of(source, parse_slice(at or []), page, language, changes or (), allow_code)
    say([opening, "", f"Wrote {to}"] if to else [whole])


@app.command(sort_key=3)
def plot(
    folder: Path,
    /,
    *,
    output: Annotated[
        str | None,
        Parameter(name=["--output", "--limit-state"], help="An output, several with commas, a limit state, or beta."),
    ] = None,
    kind: Annotated[
        str | None, Parameter(help="A function of ferromodel.plot, such as beta_map or sensitivity.")
    ] = None,
    x: Annotated[str | None, Parameter(name=["--x", "-x"], help="The axis along x.")] = None,
    y: Annotated[str | None, Parameter(name=["--y", "-y"], help="The axis along y, for a map.")] = None,
    color: Annotated[
        str | None, Parameter(name=["--color", "--colour"], help="The axis with a curve per value.")
    ] = None,
    facet: Annotated[str | None, Parameter(help="The axis with a panel per value.")] = None,
    at: Annotated[list[str] | None, Parameter(help="AXIS=VALUE fixes an axis.")] = None,
    over: Annotated[Literal["random", "grid"] | None, Parameter(help="Which sensitivity ranking.")] = None,
    formats: Annotated[
        list[Literal["png", "svg", "pdf"]] | None, Parameter(name="--format", help="Default: png.")
    ] = None,
    to: Annotated[Path | None, Parameter(help="A .png, .svg or .pdf file. Default: in FOLDER/figures.")] = None,
    language: Language = None,
    label: Labels = None,
    size: Annotated[str | None, Parameter(help="Width and height, as in 16x10cm.")] = None,
    dpi: int | None = None,
    no_flags: Annotated[bool, Parameter(help="Do not mark flagged cells.")] = False,
    no_titles: bool = False,
) -> None:
    """Draw one figure from stored results, or with no choice redraw them all."""
    from .report import redraw

    options = {"x": x, "y": y, "color": color, "over": over, "at": redraw.parse_slice(at or [])}
    hidden = [name for name, is_off in (("flags", no_flags), ("titles", no_titles)) if is_off]
    changes = redraw.parse_look(language, label or [], size, dpi, hidden)
    figure = redraw.FigureRequest(kind, output, options, facet)
    say(map(str, redraw.redraw(folder, figure, formats or [], to, changes)), "Wrote ")


@app.command(sort_key=4)
def export(
    folder: Path,
    /,
    *,
    to: Annotated[Path, Parameter(help="A .csv, .xlsx or .nc file.")],
    table: Annotated[str | None, Parameter(help="One table. A CSV file holds `cells` by default.")] = None,
    units: Annotated[Literal["N", "kN"], Parameter(help="N and N*mm as stored, or the report's kN and kN·m.")] = "N",
) -> None:
    """Write stored results as CSV, xlsx or netCDF."""
    from .api import open_results
    from .engine import paths
    from .report.export import export as write

    notes = write(open_results(folder), paths.given(to), table, shown_units=units == "kN")
    say([f"Wrote {to}", *notes])


@app.command(sort_key=4)
def compare(
    *folders: Path,
    to: Annotated[Path, Parameter(help="The folder for the tables and the overlaid figures.")] = Path("comparison"),
) -> None:
    """Show what differs between the studies of some results, and what that did on the cells that they share."""
    from .api import compare as joined_results
    from .report import labels
    from .report.comparison import showing

    joined = joined_results(*folders, to=to)
    for listing in showing.listings(joined):
        say([listing.title] if listing.rows[1:] else [f"{listing.title}: nothing.", ""])
        if listing.rows[1:]:
            print_table([[cell if len(cell) <= 200 else cell[:196] + " ..." for cell in row] for row in listing.rows])
    say(labels.listed(joined, "doubts"), "warning: ")
    say([f"Tables and overlaid figures: {to}"])


@app.command(sort_key=5)
def models(name: str | None = None, /) -> None:
    """List the models, or show one's inputs, outputs, units, ranges and sources."""
    from .models import MODELS
    from .report import catalogue

    if name is None:
        print_table([["Model", "What it is"], *([key, catalogue.summary(model)[0]] for key, model in MODELS.items())])
        return print("Show one with: ferromodel models NAME")
    if name not in MODELS:
        raise StudyError(f"{name} is not a model. {suggest(name, MODELS)}")
    say([*catalogue.summary(MODELS[name]), ""])
    for rows in catalogue.tables(MODELS[name]).values():
        print_table(rows)
    print("[M] is recalled from the literature and not checked against it. [A] is an assumption.")


@app.command(sort_key=6)
def schema() -> None:
    """Print the JSON Schema of the study file, for completion in editors."""
    import json

    from .analyses.registry import DOCUMENT
    from .study.file.editor_schema import json_schema

    print(json.dumps(json_schema(DOCUMENT), indent=1))


def _has_no_traceback(record: logging.LogRecord) -> bool:
    return not record.exc_info


def main(arguments: Sequence[str] | None = None) -> int:
    """Returns 0 when done, 2 for bad input and 1 for anything else."""
    # When the disk fills, zarr's other writes fail too, and asyncio would log a traceback for each.
    logging.getLogger("asyncio").setLevel(logging.CRITICAL)
    logging.getLogger("distributed.client").addFilter(_has_no_traceback)  # it logs several for a lost scheduler
    spell_out_what_cannot_be_encoded()
    try:
        app(arguments, exit_on_error=False, print_error=False)
    except CycloptsError as error:
        status, lines = 2, [f"{error} See ferromodel --help."]
    except StudyError as error:
        status, lines = 2, list(error.faults)
    except KeyboardInterrupt:
        print("Interrupted. Run the same command again to resume.", file=sys.stderr, flush=True)
        os._exit(1)  # without waiting for the blocks in flight
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except Exception as error:
        if os.environ.get("FERROMODEL_DEBUG"):
            raise
        status, lines = 1, [_explained(error)]
    else:
        return 0
    say(lines, "error: ", error=True)
    return status


def as_a_process() -> int:
    """`main`, for a process that does nothing else."""
    collect_rarely()
    status = main()
    gc.freeze()  # or the collector goes through every object once more on leaving
    return status


def _explained(error: Exception) -> str:
    if isinstance(error, RunError):
        return str(error)
    if isinstance(error, OSError):
        way = _WAYS_OUT.get(error.errno or 0, "Remove the cause")
        return f"{error}. Earlier results are intact. {way}, then run the same command again."
    if isinstance(error, MemoryError):
        return "Out of memory. Use fewer samples, fewer workers or a smaller --block-size."
    return (
        f"A fault in ferromodel itself: {type(error).__name__}: {error}. Set "
        "FERROMODEL_DEBUG=1 for details, and please report it."
    )
