"""Tests that need Python: the Dask driver, and the HTML report in a browser. They use the release binary."""

import shutil
import subprocess
from pathlib import Path

import pytest

REPOSITORY = Path(__file__).resolve().parents[3]


@pytest.fixture(scope="session")
def binary(pytestconfig):
    return Path(pytestconfig.getoption("famcheck")).resolve()


def pytest_addoption(parser):
    parser.addoption("--famcheck", default=REPOSITORY / "target/release/famcheck")


@pytest.fixture
def models(tmp_path):
    """A copy of the examples."""
    return shutil.copytree(REPOSITORY / "models", tmp_path / "models", ignore=shutil.ignore_patterns("*.baseline"))


@pytest.fixture
def famcheck(binary):
    def run(*arguments):
        done = subprocess.run([binary, *arguments], capture_output=True, text=True, check=False, timeout=120)
        assert done.returncode in (0, 1), done.stderr
        return done.stdout

    return run
