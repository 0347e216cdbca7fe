"""Someone with only an installed relplasma writes plugins."""

import json
import math
import os
import re
import shutil
import subprocess
import sys

import pytest

from harness import MPIEXEC, Folder, assert_same_fields

# Names that are C++ keywords, placeholders of the templates, or not identifiers.
NAMES = {"problem": "Hot-spot", "fluid": "class", "maxwell": "template_prefix", "integrator": "rk3"}


def call(*command, cwd):
    environment = {name: value for name, value in os.environ.items()
                   if not name.startswith(("RELPLASMA_", "PYTHONPATH"))}
    done = subprocess.run(command, cwd=cwd, text=True, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, timeout=600,
                          env={**environment, "OMP_NUM_THREADS": "1"})
    assert done.returncode == 0, f"{command}\n{done.stdout}"
    return done.stdout


def build(project, *options):
    call("cmake", "-B", "build", "-DCMAKE_CXX_FLAGS=-Wall -Wextra -Werror", *options, cwd=project)
    call("cmake", "--build", "build", cwd=project)


@pytest.fixture(scope="module")
def prefix(tmp_path_factory, build_dir):
    root = tmp_path_factory.mktemp("install")
    call("cmake", "--install", build_dir, "--prefix", root / "first", cwd=root)
    return (root / "first").rename(root / "moved here")


def test_four_private_plugins_run_together(prefix, tmp_path):
    program = tmp_path / "relplasma"
    program.symlink_to(prefix / "bin/relplasma")
    config = "[plugins]\npath = " + ":".join(f"{name}/build" for name in NAMES.values())
    for kind, name in NAMES.items():
        call(program, "new", kind, name, cwd=tmp_path)
        build(tmp_path / name)
        assert f"relplasma_DIR:PATH={prefix}/" in (
            tmp_path / name / "build/CMakeCache.txt").read_text()
        call("ctest", "--test-dir", "build", "--no-tests=error", "--output-on-failure",
             cwd=tmp_path / name)
        assert f"name = {name.lower()}\n" in call(program, "check", f"{name}/{name}.ini",
                                                  cwd=tmp_path)
        config += f"\n[{kind}]\nname = {name}"
    (tmp_path / "all.ini").write_text(config)
    call(program, "run", "all.ini", "mesh.cells=32 32", cwd=tmp_path)
    summary = (tmp_path / "all/summary.json").read_text()
    assert json.loads(summary)["status"] == "finished"
    assert all(name.lower() in summary for name in NAMES.values())


def test_a_private_geometry_runs_is_drawn_and_starts_from_its_snapshot(prefix, tmp_path):
    program = prefix / "bin/relplasma"
    call(program, "new", "geometry", "Ring-1", cwd=tmp_path)
    project = tmp_path / "Ring-1"
    build(project)
    call("ctest", "--test-dir", "build", "--no-tests=error", "--output-on-failure", cwd=project)
    call(program, "run", "Ring-1.ini", "time.max_steps=2", "-o", "out", cwd=project)
    call(program, "plot", "out", "-q", "bz", "--dpi", "30", cwd=project)
    call(program, "run", "problem.name=file", "problem.path=out/snapshots/snapshot_0000000000.h5",
         "geometry.name=Ring-1", "time.max_steps=0", "--plugin-path", "build", "-o", "again",
         cwd=project)
    # By Pappus's theorem, for a tube between the radii 0.5 and 1.5 around a circle of radius 3.
    for folder in "out", "again":
        assert Folder(project / folder).history()["mass_ion"][0] == pytest.approx(12 * math.pi ** 2)


@pytest.mark.parametrize("kind", ["quantity", "pusher"])
def test_a_private_quantity_or_pusher_passes_its_own_test(prefix, tmp_path, kind):
    call(prefix / "bin/relplasma", "new", kind, "My_own", cwd=tmp_path)
    build(tmp_path / "My_own")
    assert "100% tests passed" in call("ctest", "--test-dir", "build", "--no-tests=error",
                                       "--output-on-failure", cwd=tmp_path / "My_own")


SEEING = """
    const GhostCell::Point here = ghost.here(), deepest = ghost.inside(ghost.layers - 1);
    const double r = here.position.x, cells = (r - deepest.position.x) * 12 * ghost.outward;
    const bool right = std::abs(cells - (ghost.layer + 2)) < 1e-9 && here.metric.scale.z == r &&
        std::abs(ghost.problem_state().ion.rho - std::exp(r - 0.5 * ghost.time)) < 1e-12;
    if (!right || ghost.time > 0.5) return {};
    if (share_ == 2) return deepest.state;
"""


def test_a_private_boundary_sees_its_row_and_keeps_the_bits(prefix, relplasma, tmp_path):
    program = prefix / "bin/relplasma"
    call(program, "new", "boundary", "Slope-1", cwd=tmp_path)
    project = tmp_path / "Slope-1"
    build(project)
    call("ctest", "--test-dir", "build", "--no-tests=error", "--output-on-failure", cwd=project)
    config = project / "Slope-1.ini"
    assert "[slope-1]\nshare = 1\n" in relplasma("check", config).stdout
    assert "left out: no boundary is slope-1" in relplasma(
        "check", config, "boundary.x_upper=outflow").stderr

    source = project / "Slope-1.cpp"
    source.write_text(source.read_text().replace("const override {", "const override {" + SEEING))
    build(project)
    ball = [config, "geometry.name=spherical", "mesh.cells=6", "mesh.lower=1", "mesh.upper=1.5",
            "slope-1.share=2"]
    said = relplasma.run(*ball, status=3, out="failed").process.stderr
    assert re.search(r"boundary.x_upper: slope-1 gives an inadmissible state in .* t = 0.5", said)
    straight = relplasma.run(*ball, "time.end=0.4", out="straight").snapshot()
    relplasma.run(*ball, "time.end=0.4", "time.max_steps=2", ranks=3 if MPIEXEC else 0)
    assert_same_fields(relplasma.run(*ball, "time.end=0.4", "--restart").snapshot(), straight)


def test_moved_tree_runs_and_plots_an_example(prefix, tmp_path):
    program = prefix / "bin/relplasma"
    call(program, "run", prefix / "share/relplasma/examples/orszag_tang.ini", "mesh.cells=16 16",
         "time.max_steps=2", cwd=tmp_path)
    call(program, "plot", "orszag_tang", cwd=tmp_path)
    assert list(tmp_path.glob("orszag_tang/plots/*.png"))


def test_the_installed_package_finds_its_program(prefix, tmp_path):
    # Under the prefix /usr, this folder is on the path of Debian's Python.
    script = ("import sys; sys.path.insert(0, sys.argv[1]); import relplasma;"
              "run = relplasma.simulate({'problem.name': 'brio_wu', 'time.max_steps': 2});"
              "print(run.at().step, run.summary['version'] == relplasma.__version__)")
    assert call(sys.executable, "-B", "-c", script, prefix / "lib/python3/dist-packages",
                cwd=tmp_path).endswith("\n2 True\n")


def test_pip_installs_the_plotter_without_the_solver(relplasma, source_dir, tmp_path):
    for module in "pip", "wheel":
        pytest.importorskip(module)
    relplasma.run("brio_wu", "time.max_steps=2")
    call(sys.executable, "-m", "pip", "install", "--no-index", "--no-deps", "--no-build-isolation",
         "--target", "site", shutil.copytree(source_dir / "apps/python", tmp_path / "package"),
         cwd=tmp_path)
    call("env", "PYTHONPATH=site", "PATH=", "site/bin/relplasma-plot", "out", "--spectrum", "b",
         cwd=tmp_path)
    assert (tmp_path / "out/plots/spectrum_b.png").exists()


def test_both_pip_projects_need_the_same_packages(source_dir):
    whole, package = (re.findall(r"^(?:requires-python|dependencies|xarray|relplasma-plot) = .*",
                                 (source_dir / folder / "pyproject.toml").read_text(), re.M)
                      for folder in (".", "apps/python"))
    assert whole == package and len(whole) == 4


@pytest.mark.parametrize("setting, message", [
    ("PATH=/absent", "the build lacks cmake"),
    ("CMAKE_ARGS=-DCMAKE_DISABLE_FIND_PACKAGE_spdlog=ON -DCMAKE_DISABLE_FIND_PACKAGE_HDF5=ON",
     "apt-get install libspdlog-dev libhdf5-dev\n")])
def test_pip_says_all_that_is_missing(source_dir, tmp_path, setting, message):
    for module in "pip", "wheel":
        pytest.importorskip(module)
    for name in "apps", "share":
        shutil.copytree(source_dir / name, tmp_path / name)
    for name in "pyproject.toml", "README.md", "CMakeLists.txt":
        shutil.copy(source_dir / name, tmp_path)
    done = subprocess.run(["env", setting, sys.executable, "-m", "pip", "wheel", "--no-index",
                           "--no-deps", "--no-build-isolation", "."], cwd=tmp_path, text=True,
                          capture_output=True)
    assert done.returncode != 0 and message in done.stderr


def test_installed_text_holds_no_path_of_the_build(prefix, source_dir, build_dir):
    files = [*prefix.glob("lib/cmake/relplasma/*"), *prefix.glob("share/relplasma/templates/*/*")]
    assert len(files) > 10
    for file in files:
        assert f"{source_dir}/" not in file.read_text()
        assert f"{build_dir}/" not in file.read_text()


def test_example_of_the_guide_builds_against_the_build_tree(relplasma, source_dir, tmp_path):
    relplasma("new", "problem", "jet")
    guide = (source_dir / "docs/plugins.md").read_text()
    (tmp_path / "jet/jet.cpp").write_text(re.search(r"```cpp\n(// jet.cpp.*?)```", guide, re.S)[1])
    build(tmp_path / "jet", "-DCMAKE_BUILD_TYPE=Debug")
    run = relplasma.run("jet", "--plugin-path", "jet/build", "mesh.cells=32 16", "time.end=0.5",
                        "problem.speed=0.8")
    history = run.history()
    assert history["fast_volume"][0] == 0
    assert 0 < history["fast_volume"][-1] < 0.5 * 0.25
    assert history["mass_ion"][-1] > history["mass_ion"][0]


@pytest.mark.parametrize("kind, name, message", [
    ("problme", "a", "did you mean 'problem'?"),
    ("problem", "../a", "is no name for a plugin"),
    ("problem", "2d", "is no name for a plugin"),
    ("problem", "", "is no name for a plugin"),
    ("problem", "test", "has a meaning of its own in CMake"),
    ("fluid", "HLL", "is a bundled fluid plugin"),
    ("boundary", "mirror", "a config has its own use for that word"),
    ("problem", "mine", "exists already"),
])
def test_new_refuses_and_writes_nothing(relplasma, tmp_path, kind, name, message):
    (tmp_path / "mine").mkdir()
    assert message in relplasma("new", kind, name, status=2).stderr
    assert list(tmp_path.rglob("*")) == [tmp_path / "mine"]
