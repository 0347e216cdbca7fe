"""Where plugins are found, and what the loader says about those it can't use."""

import os
import re
import shutil
import subprocess

import pytest

ENTRY = """extern "C" {{ struct {{ const char* text[5]; int (*create)(); }}
relplasma_plugin{{{{{}}}, []{{ return 0; }}}}; }}"""

PROBE = """
#include "relplasma/problem.hpp"
using namespace relplasma;
struct Probe : Problem {
  std::string fault;
  explicit Probe(Parameters& p) {
    fault = p.text("fault", "", "where to throw");
    p.integer("count", 3, "how many", Range::closed(1, 9));
    p.flag("fancy", false, "a flag");
    p.vector("where", {1, 2, 3}, "a place");
    if (fault == "constructor") throw std::runtime_error("boom");
    if (fault == "number") throw 42;
    if (fault == "declaration") p.flag("fancy", true, "again");
  }
  Defaults defaults() const override {
    if (fault == "defaults") throw std::runtime_error("boom");
    if (fault == "forced" || fault == "resistive") return {{"mesh.cells", "8"}, {"time.end", "1"}};
    return {{"mesh.cells", "8"}, {"time.end", "0.1"}, {"fluid.name", "hll"},
            {"boundary.x_lower", "conducting"}, {"boundary.x_upper", "outflow"},
            {fault == "typo" ? "ion.gama" : "integrator.spare", "1.5"}};
  }
  void prepare(const Setup& setup) override {
    if (fault == "prepare") throw std::runtime_error("boom");
    if (fault == "refusal") throw InputError("not like this");
    setup.warn("mind the gap");
  }
  bool has_forcing() const override { return fault == "forced"; }
  bool has_resistivity() const override { return fault == "resistive"; }
  State initial_state(const Vec3&) const override {
    if (fault == "state") throw std::runtime_error("boom");
    return {{1, {}, 1}, {1, {}, 1}, {}, {}};
  }
};
RELPLASMA_PLUGIN(Probe, "probe", "A test");
"""

# As with a static Highway, the plugin has a copy of the function that no other library sees.
OWN_HIGHWAY = """
#include <cstdio>
#include "relplasma/plain_source.hpp"
using namespace relplasma;
CellRates nothing(const SourceCell&) { return {}; }
RELPLASMA_PLUGIN(PlainSource<nothing>, "force", "A test");
namespace hwy {
__attribute__((visibility("hidden"))) void SetSupportedTargetsForTest(std::int64_t targets) {
  std::fprintf(stderr, "best target: %d\\n", targets == 0 ? 0 : __builtin_ctzll(targets));
}
}
"""

SOURCES = {
    "static": OWN_HIGHWAY,
    "probe": PROBE,
    "old": ENTRY.format('"relplasma-0/other"'),
    "bare": "int nothing;",
    "needy": 'extern "C" int absent_function(); int use() { return absent_function(); }',
    "fatal": "static int value = (__builtin_trap(), 0);",
    "eager": "static int value = []() -> int { throw 1; }();",
}

# Choosing the integrator drops the probe's default for it, which no integrator knows.
USE_PROBE = ["problem.name=probe", "integrator.name=imex_ssp2"]
BUNDLED = ["problem.name=brio_wu", "mesh.cells=8"]


@pytest.fixture(scope="module")
def libraries(tmp_path_factory, source_dir, build_dir):
    """A folder for each library, with the library's name."""
    root = tmp_path_factory.mktemp("libraries")
    compiler = re.search("^CMAKE_CXX_COMPILER:.*=(.*)", (build_dir / "CMakeCache.txt").read_text(),
                         re.MULTILINE)[1]
    for name, source in SOURCES.items():
        (root / name).mkdir()
        subprocess.run([compiler, "-std=c++20", "-shared", "-fPIC", "-w", "-x", "c++", "-",
                        "-I", source_dir / "core/include", "-o", root / name / f"{name}.so"],
                       input=source, text=True, check=True)
    whole = (root / "probe/probe.so").read_bytes()
    for name, content in {"text": b"no library", "cut": whole[:5000]}.items():
        (root / name).mkdir()
        (root / name / f"{name}.so").write_bytes(content)
    return root


@pytest.mark.parametrize("name, cause", [
    ("old", "its ABI stamp is 'relplasma-0/other' and this program's is 'relplasma-4/"),
    ("bare", "it lacks the symbol relplasma_plugin"),
    ("needy", "undefined symbol: absent_function"),
    ("eager", "it threw an exception while it was loaded"),
    ("fatal", "it crashed while it was loaded"),
    ("text", "it is not a shared library"),
    ("cut", "it is a truncated shared library"),
])
def test_broken_library_is_a_warning_unless_it_is_needed(relplasma, libraries, name, cause):
    path = ["--plugin-path", libraries / name]
    for done in (relplasma("check", *BUNDLED, *path), relplasma("list", *path),
                 relplasma("check", f"problem.name={name}", *path, status=2)):
        assert f"{libraries / name / name}.so" in done.stderr
        assert cause in done.stderr


def test_library_that_throws_as_it_loads_is_named_under_mpi(relplasma, libraries):
    done = relplasma("list", "--plugin-path", libraries / "eager", status=2, ranks=2)
    assert "eager.so threw an exception while it was loaded" in done.stderr


@pytest.mark.parametrize("fault, cause", [
    ("constructor", "probe.so) threw an exception: boom"),
    ("defaults", "probe.so) threw an exception: boom"),
    ("prepare", "probe.so) threw an exception: boom"),
    ("number", "probe.so) threw an exception: it is no std::exception"),
    ("declaration", "the parameter 'fancy' is declared twice"),
    ("refusal", "problem probe: not like this"),
    ("typo", "the defaults of the problem probe: ion.gama: unknown key; did you mean 'gamma'?"),
])
def test_plugin_that_throws_is_named(relplasma, libraries, fault, cause):
    done = relplasma("check", *USE_PROBE, f"problem.fault={fault}",
                     "--plugin-path", libraries / "probe", status=2)
    assert cause in done.stderr


def test_plugin_that_throws_on_the_mesh_ends_with_its_message(relplasma, libraries):
    done = relplasma("check", *USE_PROBE, "problem.fault=state",
                     "--plugin-path", libraries / "probe", status=None)
    assert done.returncode in (1, 2)
    assert "boom" in done.stderr


def test_declarations_give_checks_and_description(relplasma, libraries):
    path = ["--plugin-path", libraries / "probe"]
    done = relplasma("check", *USE_PROBE, "problem.fancy=Yes", "problem.where=1/2, 0, -1",
                     "boundary.x=periodic", *path)
    assert "count = 3\nfancy = true\nwhere = 0.5 0 -1\n" in done.stdout
    assert "[fluid]\nname = hll\n" in done.stdout
    assert "[boundary]\nx = periodic\n" in done.stdout
    assert "warning: problem probe: mind the gap" in done.stderr
    assert "must be in [1, 9]" in relplasma("check", *USE_PROBE, "problem.count=10", *path,
                                            status=2).stderr
    assert "problem.count = 3  (integer in [1, 9])\n      how many" in relplasma(
        "describe", "Probe", *path).stdout


def test_two_plugins_with_one_name(relplasma, libraries, tmp_path):
    shutil.copy(libraries / "probe/probe.so", tmp_path / "copy.so")
    paths = ["--plugin-path", libraries / "probe", "--plugin-path", "."]
    clash = f"the name 'probe': {libraries}/probe/probe.so and {tmp_path}/copy.so"
    assert clash in relplasma("check", *USE_PROBE, *paths, status=2).stderr
    assert clash in relplasma("check", *BUNDLED, *paths).stderr


def test_one_library_reached_twice_is_no_duplicate(relplasma, libraries, tmp_path):
    os.symlink(libraries / "probe/probe.so", tmp_path / "link.so")
    done = relplasma("list", "--plugin-path", ".", "--plugin-path", libraries / "probe",
                     env={"RELPLASMA_PLUGIN_PATH": f"{libraries}/probe/../probe"})
    assert done.stdout.count("A test") == 1
    assert done.stderr == ""


def test_working_directory_is_not_searched_unasked(relplasma, libraries, tmp_path):
    shutil.copy(libraries / "probe/probe.so", tmp_path)
    done = relplasma("check", *USE_PROBE, "plugins.path=:", env={"RELPLASMA_PLUGIN_PATH": "::"},
                     status=2)
    assert "unknown problem plugin 'probe'" in done.stderr
    relplasma("check", *USE_PROBE, env={"RELPLASMA_PLUGIN_PATH": ":."})


def test_path_is_relative_to_the_config_and_survives_resolving(relplasma, libraries, tmp_path):
    folder = tmp_path / "a: b; 'c' \\#"
    shutil.copytree(libraries / "probe", folder / "lib")
    (folder / "case.ini").write_text("[plugins]\npath = lib\n")
    resolved = relplasma("check", folder / "case.ini", *USE_PROBE).stdout
    (tmp_path / "again.ini").write_text(resolved)
    assert relplasma("check", "again.ini").stdout == resolved


def test_missing_folder_is_reported(relplasma):
    assert "--plugin-path: can't read the folder 'gone'" in relplasma(
        "list", "--plugin-path", "gone", status=2).stderr
    assert "warning: plugins.path: can't read the folder 'gone'" in relplasma(
        "check", *BUNDLED, "plugins.path=gone").stderr


def test_plugin_with_its_own_highway_is_told_the_target(relplasma, libraries):
    run = relplasma.run("brio_wu", "time.max_steps=0", "--simd", "scalar",
                        "--plugin-path", libraries / "static")
    assert re.findall(r"best target: (\d+)", run.process.stderr)[-1] in ("61", "62")


@pytest.mark.parametrize("words, lines", [
    (USE_PROBE, ["preset = paper", "name = hll"]),
    ([*USE_PROBE, "scheme.preset=paper"], ["preset = paper", "name = hll"]),
    (["problem.name=probe", "scheme.preset=accurate"], ["name = entropy_stable_weno"]),
    (["problem.name=probe", "problem.fault=forced"], ["preset = paper"]),
    (["problem.name=probe", "problem.fault=resistive"],
     ["preset = accurate", "resistivity = problem"])])
def test_private_problem_keeps_the_scheme_that_it_was_written_for(relplasma, libraries, tmp_path,
                                                                  words, lines):
    resolved = relplasma("check", *words, "--plugin-path", libraries / "probe").stdout
    assert set(lines) <= set(resolved.splitlines())
    (tmp_path / "again.ini").write_text(resolved)
    assert relplasma("check", "again.ini").stdout == resolved


def test_private_plugin_keeps_a_name_that_release_0_1_left_free(relplasma, libraries):
    done = relplasma("check", *BUNDLED, "sources.use=force", "--plugin-path", libraries / "static")
    assert "static.so takes the place of the bundled source plugin force" in done.stderr
    assert "[force]" not in done.stdout
    relplasma("new", "source", "force")
