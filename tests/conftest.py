import matplotlib
import pytest
from hypothesis import settings

from ferromodel import cli
from ferromodel.report.second_process import SecondProcess

matplotlib.use("agg")
settings.register_profile("quick", derandomize=True, max_examples=60, deadline=None, database=None)
settings.load_profile("quick")


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Runs the command line in an empty folder, and returns its status and all that it printed."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("FERROMODEL_DEBUG", "1")
    # This process has its libraries already, so a second one would start too late to draw anything.
    monkeypatch.setattr(SecondProcess, "__enter__", lambda self: self)

    def run(*arguments):
        status = cli.main([str(argument) for argument in arguments])
        return status, "".join(capsys.readouterr())

    return run
