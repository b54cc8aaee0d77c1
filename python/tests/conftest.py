import shutil
from pathlib import Path

import pytest
import wardplan
from support import ROOT, read


@pytest.fixture
def tiny() -> wardplan.Instance:
    return read("tiny")


@pytest.fixture
def ward30() -> wardplan.Instance:
    return read("ward30")


@pytest.fixture(autouse=True)
def desk(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    """Each test starts in a folder of its own, with the project's instances."""
    for folder in ("scenarios", "histories", "weeks"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("WARDPLAN_METHOD", raising=False)
