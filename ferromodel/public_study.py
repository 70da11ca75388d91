"""The study as a program that uses ferromodel sees it."""

import math
from html import escape

from .workflow.plan import Plan


class Study:
    """A study that has passed its checks. Get one from `load_study`, and give it to `run` or `explain`.

    Parameters
    ----------
    plan : Plan
        What `load_study` has read and planned. It is not part of the public interface.

    Attributes
    ----------
    name, title, source, hash : str
        What identifies the study. Each is described at its property.
    shape : dict of str to int
        The number of values on each axis.
    warnings : tuple of str
        The study's doubts.
    """

    def __init__(self, plan: Plan) -> None:
        self._plan = plan

    @property
    def name(self) -> str:
        """The name of the study's file without its ending, or "study" for a dict."""
        return self._plan.origin.name

    @property
    def title(self) -> str:
        """The title that the study gives itself, or else its name."""
        return self._plan.origin.title

    @property
    def shape(self) -> dict[str, int]:
        """The number of values on each axis, by the name of the axis. It is empty for a study of one cell."""
        return self._plan.study.shape

    @property
    def warnings(self) -> tuple[str, ...]:
        """The study's doubts. Each is a message about a number that may not be the one that was meant."""
        return self._plan.doubts

    @property
    def source(self) -> str:
        """What messages call the study: the path of its file, or "study" for a dict."""
        return self._plan.study.source

    @property
    def hash(self) -> str:
        """The SHA-256 hash of the study's content and of every file that it reads, as hexadecimal text."""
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
