"""Plugin sources of every release still compile. Those in `released` must never be edited.

Each folder there has a template or a bundled plugin of that release and kind.
"""

import os
import subprocess
from pathlib import Path

import numpy as np
import pytest

RELEASED = Path(__file__).parent / "released"
FIRST_KINDS = ["fluid", "integrator", "maxwell", "problem"]
KINDS = {"0.1": FIRST_KINDS, "0.2": [*FIRST_KINDS, "source"],
         "0.3": [*FIRST_KINDS, "source", "geometry"]}


def call(*command, cwd=None):
    return subprocess.run(command, cwd=cwd, text=True, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, timeout=600)


@pytest.mark.parametrize("pattern", [
    *(f"{release}/{kind}/*.cpp" for release, kinds in KINDS.items() for kind in kinds),
    "0.3/new_names.cpp"])
def test_it_compiles_with_todays_headers(source_dir, pattern):
    source, = RELEASED.glob(pattern)
    done = call(os.environ.get("CXX", "c++"), "-std=c++20", "-fsyntax-only",
                "-DHWY_COMPILE_ONLY_SCALAR", f"-I{source_dir}/core/include", f"-I{source.parent}",
                *call("pkg-config", "--cflags", "libhwy").stdout.split(), source)
    assert done.returncode == 0, done.stdout


def test_sources_that_clash_with_later_headers_are_built_and_run(relplasma, build_dir, tmp_path):
    (tmp_path / "CMakeLists.txt").write_text(f"""
        cmake_minimum_required(VERSION 3.22)
        project(old LANGUAGES CXX)
        find_package(relplasma REQUIRED HINTS "{build_dir}")
        relplasma_add_plugin(first "{RELEASED}/0.1/own_names.cpp")
        relplasma_add_plugin(second "{RELEASED}/0.2/own_names.cpp")""")
    assert call("cmake", "-B", "build", cwd=tmp_path).returncode == 0
    done = call("cmake", "--build", "build", cwd=tmp_path)
    assert done.returncode == 0 and "error" not in done.stdout, done.stdout
    assert "release_0_1.hpp" in done.stdout and "release_0_2.hpp" in done.stdout
    for name, density in ("first", len("x + 2")), ("second", 2 + (np.arange(8) + 0.5) / 8):
        start = relplasma.run(name, "--plugin-path", "build", "time.max_steps=1",
                              out=name).snapshot(0)
        assert start["rho_ion"] == pytest.approx(density)
        assert start["p_ion"] == pytest.approx(7) and start["rho_electron"] == pytest.approx(3)


def test_a_faulty_source_fails_with_its_error_told_once(source_dir):
    # A stand-in for the compiler, whose message shows which attempt it is from.
    done = call("sh", source_dir / "share/cmake/compile-plugin.sh",
                "sh", "-c", 'echo "no good: $# more arguments" >&2; exit 1', "compiler")
    assert (done.returncode, done.stdout) == (1, "no good: 0 more arguments\n")
