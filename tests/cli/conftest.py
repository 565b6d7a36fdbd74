import shlex

import pytest

from sirqs_gt.cli import main


@pytest.fixture
def sirqs(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(line, status=0):
        assert main(shlex.split(line)) == status, capsys.readouterr().err
        return capsys.readouterr()

    return run
