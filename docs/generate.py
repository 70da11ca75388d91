"""Rewrites the parts of the manual that follow from the code: the models' tables and the study's schema."""

import json
from pathlib import Path

from ferromodel.analyses.registry import DOCUMENT
from ferromodel.models import MODELS
from ferromodel.report import catalogue
from ferromodel.study.file.editor_schema import json_schema

DOCS = Path(__file__).parent
MARK = "<!-- docs/generate.py writes everything below. -->\n"


def page(name: str) -> str:
    """The model's page, with its tables brought up to date."""
    text = (DOCS / "models" / f"{name}.md").read_text(encoding="utf-8").partition(MARK)[0] + MARK
    for title, (header, *rows) in catalogue.tables(MODELS[name]).items():
        lines = [header, ["---"] * len(header), *([f"`{row[0]}`", *row[1:]] for row in rows)]
        text += f"\n## {title}\n\n" + "".join(f"| {' | '.join(line)} |\n".replace("*", "·") for line in lines)
    if doubts := catalogue.doubts(MODELS[name]):
        text += "\n## Doubts\n\nEach is raised only where a result reads the input that it names.\n\n"
        text += "".join(f"- {doubt}\n" for doubt in doubts)
    return text


if __name__ == "__main__":
    for model in MODELS:
        (DOCS / "models" / f"{model}.md").write_text(page(model), encoding="utf-8")
    (DOCS / "study.schema.json").write_text(json.dumps(json_schema(DOCUMENT), indent=1) + "\n", encoding="utf-8")
