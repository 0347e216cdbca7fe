"""What a build needs and finds. check_packages and check_conda go on to compile."""

import importlib.util
import shutil
import subprocess
import sys
import tarfile

import pytest

FOLDERS = ["apps", "core", "docs", "plugins", "problems", "share", "tests"]
# As HDF5 2 describes itself.
PARALLEL_HDF5 = """
set(HDF5_PROVIDES_PARALLEL ON)
set(HDF5_INCLUDE_DIR ${CMAKE_CURRENT_LIST_DIR})
set(HDF5_VERSION 2.0.0)
add_library(hdf5-shared SHARED IMPORTED)
set_target_properties(hdf5-shared PROPERTIES IMPORTED_CONFIGURATIONS RELEASE
                      IMPORTED_LOCATION_RELEASE ${CMAKE_CURRENT_LIST_DIR}/libhdf5.so)
"""


@pytest.fixture(scope="module")
def configure(source_dir, tmp_path_factory):
    """All calls share a folder, as finding the compiler takes most of the time."""
    folder = tmp_path_factory.mktemp("build")

    def call(*options):
        return subprocess.run(["cmake", "-S", source_dir, "-B", folder, "-U", "RELPLASMA_*",
                               "-U", "*HDF5*", "-U", "CMAKE_DISABLE_*", *options], text=True,
                              capture_output=True)
    return call


def test_the_tests_are_left_out_without_googletest_unless_asked_for(configure):
    done = configure("-DCMAKE_DISABLE_FIND_PACKAGE_GTest=ON")
    assert done.returncode == 0 and "tests are left out" in done.stderr, done.stderr
    done = configure("-DCMAKE_DISABLE_FIND_PACKAGE_GTest=ON", "-DRELPLASMA_TESTS=ON")
    assert done.returncode != 0 and "apt-get install libgtest-dev" in done.stderr


def test_a_parallel_hdf5_2_is_taken(mpi, configure, tmp_path):
    (tmp_path / "hdf5-config.cmake").write_text(PARALLEL_HDF5)
    (tmp_path / "libhdf5.so").touch()
    done = configure("-DRELPLASMA_MPI=ON", "-DRELPLASMA_TESTS=OFF", f"-DHDF5_DIR={tmp_path}")
    assert done.returncode == 0 and '"2.0.0"' in done.stdout, done.stdout + done.stderr


def test_conda_is_kept_out_of_a_folder_with_other_content(source_dir, tmp_path):
    (tmp_path / "thesis.tex").touch()
    done = subprocess.run([source_dir / "share/conda/install", tmp_path], text=True,
                          capture_output=True)
    assert done.returncode == 2 and "is no conda environment" in done.stderr


def test_the_sdist_has_every_source(source_dir, tmp_path):
    if not importlib.util.find_spec("setuptools"):
        pytest.skip("needs setuptools")
    for name in FOLDERS:
        shutil.copytree(source_dir / name, tmp_path / name,
                        ignore=shutil.ignore_patterns("__pycache__", "build", "*.egg-info"))
    for name in "CMakeLists.txt", "MANIFEST.in", "README.md", "pyproject.toml":
        shutil.copy(source_dir / name, tmp_path)
    sources = {str(path.relative_to(tmp_path)) for path in tmp_path.rglob("*") if path.is_file()}
    subprocess.run([sys.executable, "-B", "-c",
                    "from setuptools import build_meta; build_meta.build_sdist('dist')"],
                   cwd=tmp_path, check=True, capture_output=True)
    with tarfile.open(*tmp_path.glob("dist/*.tar.gz")) as archive:
        assert sources - {name.partition("/")[2] for name in archive.getnames()} == set()
