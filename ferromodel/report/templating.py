"""The templates of every page. Jinja escapes all the text that goes into them."""

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from . import labels


def template(name: str) -> Template:
    environment = Environment(
        loader=PackageLoader("ferromodel.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["number"] = labels.number
    return environment.get_template(name)
