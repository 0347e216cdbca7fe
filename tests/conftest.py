"""Fixtures that run the built program. The helpers themselves are in harness.py."""

import os
from pathlib import Path

import pytest

from harness import Program


@pytest.fixture
def relplasma(tmp_path):
    """The program, working in the test's own folder."""
    return Program(tmp_path)


@pytest.fixture
def mpi():
    """Skips the test in a build without MPI."""
    Program.require_mpi()


@pytest.fixture(scope="session")
def source_dir():
    return Path(__file__).resolve().parent.parent


@pytest.fixture(scope="session")
def build_dir(source_dir):
    return Path(os.environ.get("RELPLASMA_BUILD_DIR", source_dir / "build"))
