import json
import shutil
from functools import partial
from pathlib import Path
from typing import NamedTuple

import pytest

from optarch.cli.main import main

ROOT = Path(__file__).parent.parent


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def run_command(capsys, *arguments):
    capsys.readouterr()
    with pytest.raises(SystemExit) as ended:
        main(list(map(str, arguments)))
    return Outcome(ended.value.code, *capsys.readouterr())


@pytest.fixture
def workspace(tmp_path, monkeypatch):
    """An empty working folder but for copies of problems/ and configs/."""
    for name in ("problems", "configs"):
        shutil.copytree(ROOT / name, tmp_path / name)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def command(workspace, capsys):
    """Runs `optarch` with the given arguments, in this process and in the workspace."""
    return partial(run_command, capsys)
