"""The wheel, its stubs, and the examples in the documentation."""

import os
import re
import shlex
import sys
import sysconfig
import tarfile
from pathlib import Path

import pytest
import wardplan
from support import ROOT, command, run, script


def blocks(page: str) -> list[str]:
    return re.findall(r"^```python\n(.*?)^```", (ROOT / page).read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


def test_the_tests_see_the_installed_wheel() -> None:
    assert Path(wardplan.__file__).is_relative_to(sysconfig.get_path("platlib"))
    assert command("--version").stdout == f"wardplan {wardplan.__version__}\n"
    assert f"\nversion: {wardplan.__version__}\n" in (ROOT / "CITATION.cff").read_text()


def test_the_stubs_fit_the_module() -> None:
    reply = run(sys.executable, "-m", "mypy.stubtest", "wardplan")
    assert reply.returncode == 0, reply.stdout + reply.stderr


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_a_pages_examples_run_in_order(page: str) -> None:
    assert blocks(page)
    reply = script("\n".join(blocks(page)))
    assert (reply.returncode, reply.stderr) == (0, "")


def test_the_example_policy_is_compared() -> None:
    reply = run(sys.executable, ROOT / "examples/policy.py", "1")
    assert (reply.returncode, reply.stderr) == (0, "")
    assert "same_again" in reply.stdout and "Price of not knowing the future" in reply.stdout


def test_the_wheel_walks_the_guide_with_nothing_else_on_the_path() -> None:
    (wheel,) = (ROOT / "dist").glob("*-abi3-*.whl")
    assert run(sys.executable, "-m", "venv", "bare").returncode == 0
    programs = Path("bare/bin").absolute()
    bare = {"PATH": str(programs), "HOME": os.getcwd()}
    guide = (ROOT / "docs/guide.md").read_text(encoding="utf-8")
    # `serve` runs until it is stopped.
    walk = re.findall(r"^    (wardplan (?!serve).*)$", guide, re.MULTILINE)
    assert len(walk) >= 5
    for line in [f"pip install --no-index {shlex.quote(str(wheel))}", *walk]:
        reply = run(*shlex.split(line, comments=True), env=bare)
        assert reply.returncode == 0, f"{line}\n{reply.stderr}"


def test_the_source_package_has_the_sources_and_no_bulk() -> None:
    """Building from it would take as long again, so this looks at its files and has Cargo read its manifests."""
    reply = run(sys.executable, "-m", "maturin", "sdist", "--out", Path.cwd(), cwd=ROOT)
    assert reply.returncode == 0, reply.stderr
    folder = Path(f"wardplan-{wardplan.__version__}")
    with tarfile.open(f"{folder}.tar.gz") as archive:
        packed = {Path(name).relative_to(folder) for name in archive.getnames()}
    sources = ("src/**/[!.]*.*", "python/src/*.rs", "python/build.rs", "python/wardplan/*.*", ".cargo/*", "LICENSE-*")
    assert {path.relative_to(ROOT) for pattern in sources for path in ROOT.glob(pattern)} - packed == set()
    bulk = ("records", "tests/browser", "fuzz", "target", "dist", "out")
    assert [path for path in packed if any(map(path.is_relative_to, bulk))] == []

    assert run("tar", "-xzf", f"{folder}.tar.gz").returncode == 0
    reply = run("cargo", "metadata", "--locked", "--format-version=1", cwd=folder / "python")
    assert reply.returncode == 0, reply.stderr


def test_the_wheel_reuses_the_programs_build() -> None:
    """Other features for one shared dependency would compile the crate, or even HiGHS, a second time."""

    def crates(package: str) -> set[str]:
        words = f"cargo tree --locked --package {package} --edges normal,build --prefix none --no-dedupe".split()
        return set(run(*words, "--format", "{p} {f}", cwd=ROOT).stdout.splitlines())

    assert set() < crates("wardplan") <= crates("wardplan-python")
