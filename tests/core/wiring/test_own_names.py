"""A plugin of the user's has the name of a bundled one."""

import json
import re
import shutil
import subprocess

import pytest

from harness import PROGRAM, assert_same_fields, kill, wait_until
from relplasma import RunWarning, simulate

# One library stands for any plugin: its file is named KIND.NAME.so. As a problem or a source it
# works, and as a scheme it refuses.
MINE = r"""
#include <dlfcn.h>
#include "relplasma/plain_source.hpp"
#include "relplasma/problem.hpp"
using namespace relplasma;
struct Mine : Problem {
  Defaults defaults() const override { return {{"mesh.cells", "8"}, {"time.end", "100"}}; }
  State initial_state(const Vec3&) const override { return {{7, {}, 1}, {7, {}, 1}, {}, {}}; }
};
CellRates nothing(const SourceCell&) { return {}; }
static std::string part(int index) {
  Dl_info info;
  dladdr((void*)&part, &info);
  std::string name = info.dli_fname;
  name.erase(0, name.rfind('/') + 1);
  if (index == 1) name.erase(0, name.find('.') + 1);
  return name.substr(0, name.find('.'));
}
static const std::string kind = part(0), name = part(1);
static Plugin* create(Parameters& parameters) {
  // A source that binds every member of release 0.2 builds with RELPLASMA_BIND_ALL_MEMBERS.
  auto [expression, constants, variables, function] = Formula{};
  if (kind == "problem") return new Mine;
  if (kind == "source") return new PlainSource<nothing>(parameters);
  throw InputError("this is my scheme");
}
extern "C" RELPLASMA_API const PluginEntry relplasma_plugin{
    RELPLASMA_ABI, kind.c_str(), name.c_str(), "Mine", "mine", create};
"""

RELEASE_0_1 = """blast brio_wu circular_wave current_sheet custom gem orszag_tang shock_tube
    smooth_wave entropy_stable hll multid phm plain imex_ars2 imex_ssp2 ssp_rk2""".split()
TUBE = ("shock_tube", "mesh.cells=16")
PATH = ("--plugin-path", "mine")


@pytest.fixture(scope="module")
def library(tmp_path_factory, source_dir, build_dir):
    file = tmp_path_factory.mktemp("mine") / "mine.so"
    compiler = re.search("^CMAKE_CXX_COMPILER:.*=(.*)", (build_dir / "CMakeCache.txt").read_text(),
                         re.MULTILINE)[1]
    subprocess.run([compiler, "-std=c++20", "-shared", "-fPIC", "-w", "-x", "c++", "-", "-o", file,
                    "-DRELPLASMA_BIND_ALL_MEMBERS", "-I", source_dir / "core/include"],
                   input=MINE, text=True, check=True)
    return file


@pytest.fixture
def own(library, tmp_path):
    """Gives the user these plugins, in the folder `mine`."""
    def own(*plugins):
        (tmp_path / "mine").mkdir(exist_ok=True)
        for plugin in plugins:
            shutil.copy(library, tmp_path / "mine" / f"{plugin.replace('/', '.')}.so")
    return own


def later_names():
    listed = subprocess.run([PROGRAM, "list"], capture_output=True, text=True, check=True).stdout
    return [f"{kind}/{name}" for kind, name, *_ in map(str.split, listed.splitlines())
            if kind != "preset" and name not in RELEASE_0_1]


def is_mine(folder):
    return '"mine"' in json.dumps(folder.summary()["plugins"])


def test_every_later_name_is_free_for_the_user(relplasma, own):
    names = later_names()
    assert "maxwell/central" in names
    own(*names)
    for kind, name in (plugin.split("/") for plugin in names):
        key = {"source": "sources.use", "boundary": "boundary.x", "quantity": "output.fields",
               "pusher": "particles.pusher"}.get(kind, f"{kind}.name")
        words = {"problem.name": "shock_tube", "mesh.cells": 16, "particles.count": 1, key: name}
        done = relplasma("check", *(f"{key}={value}" for key, value in words.items()), *PATH,
                         status=None)
        assert "this is my scheme" in done.stderr or f"private = {kind}/{name}\n" in done.stdout


@pytest.mark.parametrize("case", [TUBE, ("turbulence", "mesh.cells=16 16"),
                                  (*TUBE, "scheme.preset=paper")])
def test_bundled_presets_and_problems_keep_their_plugins(relplasma, own, tmp_path, case):
    plain = relplasma.run(*case, "time.max_steps=2", out="plain")
    own("maxwell/multid", *(name for name in later_names() if not name.startswith("problem/")))
    env = {"RELPLASMA_PLUGIN_PATH": str(tmp_path / "mine")}
    first = relplasma.run(*case, "time.max_steps=2", env=env)
    assert re.search("central.so is not used|two maxwell plugins", first.process.stderr)
    assert_same_fields(first.snapshot(), plain.snapshot())
    if "scheme.preset=paper" in case:
        return
    # The plain run's config was saved before the user had any plugin.
    for out, saved in ("a", first), ("b", plain):
        again = relplasma.run(saved.path / "config.ini", env=env, out=out)
        assert not is_mine(again)
        assert_same_fields(again.snapshot(), plain.snapshot())


def test_a_name_that_the_user_writes_is_the_user_s(relplasma, own, tmp_path):
    own("maxwell/central")
    saved = relplasma.run(*TUBE, "time.max_steps=0", *PATH).path / "config.ini"
    (tmp_path / "ours.ini").write_text("[maxwell]\nname = central\n")
    for words in (["case.ini", "scheme.preset=ours.ini"], [saved, "maxwell.name=central"],
                  [saved, "plugins.private=maxwell/central"]):
        assert "this is my scheme" in relplasma("check", *words, *PATH, status=2).stderr
    relplasma("check", saved, "maxwell.name=central", "plugins.bundled=maxwell/central", *PATH)


@pytest.mark.parametrize("checkpoint", [True, False])
def test_a_restart_keeps_the_bundled_plugin(relplasma, own, checkpoint):
    case = (*TUBE, "scheme.preset=accurate", "maxwell.name=central", "sources.use=force",
            "force.x=1", "time.end=1e6", "output.history_every=1000000")
    straight = relplasma.run(*case, "time.max_steps=4", out="straight")
    if checkpoint:
        relplasma.run(*case, "time.max_steps=2")
    else:
        with relplasma.running(*case, "output.interval=0") as folder:
            assert wait_until(folder.snapshot_files, folder.process)
            kill(folder.process)
    own("maxwell/central", "source/force")
    folder = relplasma.run(*case, "time.max_steps=4", *PATH, "--restart")
    assert_same_fields(folder.snapshot(), straight.snapshot())
    assert "a restart can't make this change" in relplasma.run(
        *case, *PATH, "plugins.private=maxwell/central", "--restart", status=2).process.stderr


def test_the_bundled_plugin_never_stands_in_for_the_user_s(relplasma, own, tmp_path):
    own("problem/harris")
    case = ("harris", "mesh.cells=8 8")
    folder = relplasma.run(*case, "time.max_steps=1", *PATH)
    assert is_mine(folder) and (folder.snapshot(0)["rho_ion"] == pytest.approx(7))
    assert is_mine(relplasma.run(folder.path / "config.ini", out="again"))
    lost = "asks for a private problem/harris, but only the bundled one is found"
    assert lost in relplasma.run(*case, "--restart", status=2).process.stderr
    (tmp_path / "mine").rename(tmp_path / "moved")
    assert lost in relplasma("check", folder.path / "config.ini", status=2).stderr
    assert is_mine(relplasma.run(*case, "time.max_steps=2", "--restart", "--plugin-path", "moved"))


def test_arrays_start_with_the_bundled_problem(own, tmp_path, monkeypatch):
    own("problem/file")
    monkeypatch.setenv("RELPLASMA_PLUGIN_PATH", str(tmp_path / "mine"))
    state = {name: [2.0] * 8 for name in ("rho_ion", "p_ion", "rho_electron", "p_electron")}
    with pytest.warns(RunWarning, match="problem.file.so is not used"):
        run = simulate({"time.max_steps": 0}, state, tmp_path / "out")
    assert run.at()["rho_ion"] == pytest.approx(2)


def test_a_checkpoint_of_release_0_2_keeps_its_bundled_plugins(relplasma, own, source_dir):
    old = source_dir / "tests/core/output/release_0.2"
    (relplasma.directory / "out/checkpoints").mkdir(parents=True)
    shutil.copy(old / "checkpoint_0000000004.h5", relplasma.directory / "out/checkpoints")
    own("maxwell/central")
    folder = relplasma.run(old / "wave.ini", "scheme.preset=accurate", "maxwell.name=central",
                           "time.end=0.2", "--restart", *PATH)
    assert "the run that is continued asks for the bundled" in folder.process.stderr


def test_the_bundled_one_does_not_stand_in_for_one_that_can_t_be_loaded(relplasma, tmp_path):
    relplasma("new", "problem", "jet")
    assert "asks for a private problem/jet" in relplasma("check", "jet/jet.ini", status=2).stderr
    (tmp_path / "jet.so").write_text("no library")
    words = ("check", "problem.name=jet", "--plugin-path", ".")
    assert "it is not a shared library" in relplasma(*words, status=2).stderr
    relplasma(*words, "plugins.bundled=problem/jet")


@pytest.mark.parametrize("words, status, message", [
    (["plugins.private=central"], 2, "is not a kind of plugin and a name"),
    (["plugins.private=fluid/a", "plugins.bundled=fluid/a"], 2, "is in plugins.private too"),
    (["plugins.bundled=maxwell/centrl"], 0, "did you mean 'central'?")])
def test_bad_lists(relplasma, words, status, message):
    assert message in relplasma("check", "problem.name=brio_wu", *words, status=status).stderr
