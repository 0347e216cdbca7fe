"""Commands, options, help and exit statuses."""

import re

import pytest


def test_every_command_has_help(relplasma):
    commands = re.findall(r"^  (\w+) ", relplasma("--help").stdout, re.MULTILINE)
    assert len(commands) == 10
    for command in commands:
        assert f"usage: relplasma {command}" in relplasma(command, "--help").stdout


def test_version(relplasma, source_dir):
    version = re.search(r"project\(relplasma VERSION (\S+)",
                        (source_dir / "CMakeLists.txt").read_text())[1]
    assert relplasma("--version").stdout == f"relplasma {version}\n"


@pytest.mark.parametrize("words, message", [
    ("", "a command is missing"),
    ("rnu", "unknown command 'rnu'; did you mean 'run'?"),
    ("check", "usage: relplasma check CONFIG"),
    ("check gone.ini", "can't read the config 'gone.ini': No such file"),
    ("check .", "it is a folder"),
    ("check /dev/zero", "the limit on its size is 1 MiB"),
    ("run a.ini --thread 2", "unknown option '--thread'; did you mean '--threads'?"),
    ("run a.ini --threads 0", "--threads: '0' is not a whole number of at least 1"),
    ("run a.ini --threads 2x", "--threads: '2x' is not a whole number"),
    ("run a.ini --threads 1 --threads 2", "--threads is given twice"),
    ("run a.ini --threads", "'--threads' is missing"),
    ("run a.ini --simd mmx", "'mmx' is not available here"),
    ("list all", "unexpected argument 'all'"),
    ("describe", "describe takes one NAME"),
    ("describe multd", "did you mean 'multid'?"),
])
def test_bad_words_get_status_2(relplasma, words, message):
    assert message in relplasma(*words.split(), status=2).stderr


def test_lost_output_gets_status_1(relplasma):
    with open("/dev/full", "w") as full:
        assert "standard output" in relplasma("list", stdout=full, status=1).stderr


def test_ranks_give_one_message(relplasma):
    done = relplasma("check", "problem.name=brio_wu", "time.ned=1", ranks=2, status=2)
    assert done.stderr.count("unknown key") == 1


def test_list_shows_every_bundled_plugin(relplasma, source_dir):
    listed = {tuple(line.split()[:2]) for line in relplasma("list").stdout.splitlines()}
    folders = {file.parent for pattern in ("plugins/*/*/*.cpp", "problems/*/*.cpp")
               for file in source_dir.glob(pattern)}
    presets = {("preset", file.stem) for file in source_dir.glob("share/presets/*.ini")}
    assert listed == presets | {(folder.parent.name.removesuffix("s"),
                                 folder.name.removesuffix("_geometry"))
                                for folder in folders if folder.is_dir()}


def test_describe_takes_a_section(relplasma):
    assert "ion.gamma = 5/3  (number in (1, 2])" in relplasma("describe", "ion").stdout


def test_parameter_reference_is_current(relplasma, source_dir):
    assert relplasma("describe", "--reference").stdout == (
        source_dir / "docs/parameters.md").read_text(), (
        "regenerate it: build/bin/relplasma describe --reference > docs/parameters.md")


@pytest.mark.parametrize("page", ["tutorial.md", "config.md", "sources.md"])
def test_configs_in_the_docs_are_clean(relplasma, source_dir, tmp_path, page):
    text = (source_dir / "docs" / page).read_text()
    configs = re.findall(r"```(?:ini|xml)\n(.*?)```", text, re.S)
    assert configs
    for config in configs:
        (tmp_path / "a.ini").write_text(config)
        assert relplasma("check", "a.ini").stderr == ""
