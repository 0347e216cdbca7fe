"""For the pyproject.toml at the root: puts what CMake installs into the wheel.

pip unpacks that into the environment's prefix, so the program is its bin/relplasma.
"""

# Whether setuptools has types depends on what is installed.
# mypy: no-warn-unused-ignores

import os
import shlex
import shutil
import subprocess
from pathlib import Path
from typing import Any

from setuptools import Command

try:
    from setuptools.command.bdist_wheel import bdist_wheel
except ImportError:  # before setuptools 70.1
    from wheel.bdist_wheel import bdist_wheel


def cmake(*arguments: str | Path) -> None:
    if subprocess.run(["cmake", *arguments]).returncode != 0:
        raise SystemExit("relplasma: error: CMake failed; its message is above")


def require_tools() -> None:
    compiler = os.environ.get("CXX") or any(map(shutil.which, ("c++", "g++", "clang++")))
    builder = os.environ.get("CMAKE_GENERATOR") or shutil.which("make") or shutil.which("ninja")
    tools = {"cmake": shutil.which("cmake"), "g++": compiler, "make": builder}
    if missing := [name for name, found in tools.items() if not found]:
        raise SystemExit(f"relplasma: error: the build lacks {', '.join(missing)}. "
                         f"On Debian: apt-get install {' '.join(missing)}")


def install_program(build: Path, prefix: Path) -> None:
    require_tools()
    if not shutil.which("make"):
        os.environ.setdefault("CMAKE_GENERATOR", "Ninja")
    # Each compiler takes up to a gigabyte, and a login node has many cores.
    os.environ.setdefault("CMAKE_BUILD_PARALLEL_LEVEL", str(min(8, len(os.sched_getaffinity(0)))))
    cmake("-S", ".", "-B", build, "-DRELPLASMA_TESTS=OFF",
          *shlex.split(os.environ.get("CMAKE_ARGS", "")))
    cmake("--build", build)
    cmake("--install", build, "--prefix", prefix, "--strip")
    shutil.rmtree(prefix / "lib/python3")  # a link for Debian's Python


class WheelWithProgram(bdist_wheel):  # type: ignore[misc]
    def get_tag(self) -> tuple[str, str, str]:
        self.root_is_pure = False
        return "py3", "none", super().get_tag()[2]

    def run(self) -> None:
        build = Path("build-pip")
        # An earlier build's options and removed files must not get into this one.
        shutil.rmtree(build, ignore_errors=True)
        prefix = build / "prefix"
        install_program(build, prefix)
        self.distribution.data_files = [(str(file.parent.relative_to(prefix)), [str(file)])
                                        for file in sorted(prefix.rglob("*")) if file.is_file()]
        self.root_is_pure = False
        super().run()


class NoEditableWheel(Command):  # type: ignore[misc]
    user_options: Any = [("dist-dir=", "d", ""), ("dist-info-dir=", "I", ""), ("mode=", None, "")]

    def initialize_options(self) -> None:
        self.dist_dir = self.dist_info_dir = self.mode = None

    def finalize_options(self) -> None:
        pass

    def run(self) -> None:
        raise SystemExit("relplasma: error: an editable install would have no program. Use "
                         "'pip install -e apps/python', and put CMake's build/bin on PATH")
