"""The distributions fitted to material tests."""

from collections.abc import Iterator

from ferromodel.report import labels
from ferromodel.report.chapters.shared.chapter import Chapter, Finding
from ferromodel.report.chapters.shared.rows import row
from ferromodel.report.labels import quantity


class MaterialsChapter(Chapter):
    group = "materials"
    of_the_member_as_written = False
    tables = {"materials": 40}

    def findings(self) -> Iterator[Finding]:
        for name in self.data["parameter"].values:
            fit = self.data.sel(parameter=name)
            yield row(self.group, name, "mean", fit["mean"])
            yield row(self.group, name, "std", fit["std"])
            mean = quantity(float(fit["mean"]), labels.unit_of(fit["mean"]))
            deviation = quantity(float(fit["std"]), labels.unit_of(fit["std"]))
            yield (
                f"{name} is fitted as {fit['dist'].item()} to {int(fit['count'])} values, "
                f"with a mean of {mean} and a deviation of {deviation}."
            )

    def answer(self) -> list[str]:
        return self.sentences()
