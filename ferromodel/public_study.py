"""The study as a program that uses ferromodel sees it."""

import math
from html import escape

from .workflow.plan import Plan


class Study:
    """A study that has passed its checks, as `load_study` returns it."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan

    @property
    def name(self) -> str:
        """That of its file, without the ending."""
        return self._plan.origin.name

    @property
    def title(self) -> str:
        return self._plan.origin.title

    @property
    def shape(self) -> dict[str, int]:
        """The length of each axis."""
        return self._plan.study.shape

    @property
    def warnings(self) -> tuple[str, ...]:
        """Its doubts: where a number may not be the one that was meant."""
        return self._plan.doubts

    @property
    def source(self) -> str:
        """What messages call it."""
        return self._plan.study.source

    @property
    def hash(self) -> str:
        """Of its content and of every file that it reads."""
        return self._plan.origin.hash

    def _facts(self) -> dict[str, str]:
        study = self._plan.study
        axes = " × ".join(f"{name} ({size})" for name, size in self.shape.items())
        analyses = sorted((step.analysis for step in self._plan.steps), key=lambda analysis: not analysis.always_runs)
        return {
            "model": study.model.name or "expressions alone",
            "grid": f"{axes} = {math.prod(self.shape.values()):,} cells" if axes else "one cell",
            "random": ", ".join(study.random) or "none",
            "limit states": ", ".join(study.limit_states) or "none",
            "analyses": ", ".join(analysis.name for analysis in analyses),
        }

    def __repr__(self) -> str:
        return "\n".join([f"Study: {self.title}", *(f"  {key}: {text}" for key, text in self._facts().items())])

    def _repr_html_(self) -> str:
        rows = [*self._facts().items(), *(("doubt", text) for text in self.warnings)]
        cells = "".join(f"<tr><th>{key}</th><td style='text-align:left'>{escape(text)}</td></tr>" for key, text in rows)
        return f"<table class='tex2jax_ignore mathjax_ignore'><caption>{escape(self.title)}</caption>{cells}</table>"
