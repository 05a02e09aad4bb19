from types import SimpleNamespace

import pytest

from tests.experiments.conftest import own_catalogue  # noqa: F401
from travis.cli import commands


@pytest.fixture
def command(capsys, monkeypatch, tmp_path):
    """Run `travis` in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(line, *more):
        capsys.readouterr()
        status = commands.run([*line.split(), *map(str, more)])
        captured = capsys.readouterr()
        return SimpleNamespace(status=status, out=captured.out, err=captured.err)

    return run
