import json
import subprocess
import sys
import sysconfig
from pathlib import Path
from typing import Any

import wardplan

ROOT = Path(__file__).resolve().parents[2]
COMMAND = Path(sysconfig.get_path("scripts")) / "wardplan"
TINY = "--sce scenarios/tiny.txt --his histories/tiny.txt --weeks weeks/tiny-0.txt weeks/tiny-1.txt"
# More work than any test waits for.
ENDLESS = 10**12


def read(name: str) -> wardplan.Instance:
    weeks = sorted(Path("weeks").glob(f"{name}-?.txt"))
    return wardplan.Instance.read(f"scenarios/{name}.txt", f"histories/{name}.txt", weeks)


def run(*words: str | Path, **options: Any) -> subprocess.CompletedProcess[str]:
    return subprocess.run(words, capture_output=True, encoding="utf-8", check=False, timeout=600, **options)


def command(line: str) -> subprocess.CompletedProcess[str]:
    return run(COMMAND, *line.split())


def command_json(line: str) -> Any:
    reply = command(f"{line} --json")
    assert reply.returncode == 0, reply.stderr
    return json.loads(reply.stdout)


def script(source: str) -> subprocess.CompletedProcess[str]:
    return run(sys.executable, "-c", source)


def edit(path: str, old: str, new: str) -> None:
    text = Path(path).read_text()
    assert old in text
    Path(path).write_text(text.replace(old, new, 1))
