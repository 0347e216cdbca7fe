"""Configs as people save them give the clean result; anything else names its line and cause."""

import codecs
import configparser
import math

import pytest

CLEAN = """\
[problem]
name = orszag_tang
[mesh]
cells = 8 6
upper = 1 2
[ion]
gamma = 1.25
[time]
end = 0.001
[output]
directory = out
"""

XML = """\
<?xml version="1.0"?>
<!-- keys as attributes and as elements -->
<relplasma>
  <problem name="orszag_tang"/>
  <mesh cells="8x6"><upper> 1
    2 </upper></mesh>
  <ion><gamma><![CDATA[1 < 2 ? 5/4 : 2]]></gamma></ion>
  <Time End="1 &lt; 2 ? 1d-3 : 1"/>
  <output directory="out"/>
</relplasma>
"""


def parse(text):
    parser = configparser.ConfigParser(interpolation=None)
    parser.read_string(text)
    return {f"{name}.{key}": value for name in parser for key, value in parser[name].items()}


@pytest.fixture
def check(relplasma, tmp_path):
    def check(content, *overrides, status=0):
        (tmp_path / "a.ini").write_bytes(content.encode() if isinstance(content, str) else content)
        return relplasma("check", "a.ini", *overrides, status=status)
    return check


def edit(old, new, text=CLEAN):
    assert old in text
    return text.replace(old, new)


FORMS = {
    "clean": CLEAN,
    "bom": codecs.BOM_UTF8 + CLEAN.encode(),
    "utf16": CLEAN.replace("\n", " ; \u03b3\r\n").encode("utf-16"),
    "utf16be": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    "utf16_without_bom": CLEAN.encode("utf-16-le"),
    "utf32": CLEAN.encode("utf-32"),
    "latin1_comments": ("; Alfv\xe9n\n" + CLEAN.replace("\n", " # \xb5s\n")).encode("latin-1"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no_last_line_end": CLEAN.strip(),
    "comments_without_space": edit("1.25", "1.25;gamma", edit("0.001", "0.001#end")),
    "tabs": CLEAN.replace(" ", "\t").replace("\n", "\t\n\t"),
    "no_break_spaces": CLEAN.replace(" ", "\xa0"),
    "quotes": edit("8 6", '"8 6" ; cells', edit("orszag_tang", "'orszag_tang'")),
    "curly_quotes": edit("= out", "= \u201cout\u201d"),
    "upper_case": CLEAN.upper().replace("= OUT", "= out"),
    "fortran": edit("0.001", "1D-3"),
    "fraction": edit("1.25", "5/4"),
    "formula": edit("1.25", "1 + sqrt (2**-4) + log(1) * PI"),
    "cells_x": edit("8 6", "8x6"),
    "cells_spaced_x": edit("8 6", "8 X 6"),
    "cells_times": edit("8 6", "8\u00d76"),
    "cells_comma": edit("8 6", "8, 6"),
    "cells_brackets": edit("8 6", "(8,6)", edit("1 2", "[1, max(1, 2)]")),
    "dotted_keys": "time.end = 1e-3\n" + edit("end = 0.001", ""),
    "constants": edit("8 6", "2*N n+half") + "[constants]\nhalf = n/2\nN = 4\n",
    "xml": XML,
    "xml_utf16": XML.encode("utf-16"),
    "xml_latin1": edit('"1.0"', '"1.0" encoding="ISO-8859-1"', edit("keys", "cl\xe9s", XML))
    .encode("latin-1"),
    "xml_gbk": edit('"1.0"', "'1.0' encoding='GBK'", edit("8x6", "8\xd76", XML)).encode("gbk"),
}


@pytest.mark.parametrize("form", FORMS)
def test_form_gives_the_clean_result(check, form):
    done = check(FORMS[form])
    values = parse(done.stdout)
    expected = parse(CLEAN)
    assert {key: values[key] for key in expected} == expected
    assert "a.ini" not in done.stderr


DEEP = "<relplasma>" + "<a>" * 100_000
FAULTS = {
    "key": (edit("cells", "cels"), "a.ini:4: mesh.cels: unknown key; did you mean 'cells'?"),
    "name_key": (edit("name", "nmae"), "a.ini:2: problem.nmae: unknown key; did you mean 'name'"),
    "plugin_key": (CLEAN + "[fluid]\nlimitter = mc", "a.ini:13: fluid.limitter: unknown key; did"),
    "problem_key": (edit("[mesh]", "b00 = 1\n[mesh]"), "a.ini:3: problem.b00: unknown key; did"),
    "section": (edit("[mesh]", "[mesj]"), "a.ini:3: [mesj]: unknown section; did you mean 'mesh'"),
    "plugin": (edit("orszag", "orzag"), "a.ini:2: problem.name: unknown problem plugin "
               "'orzag_tang'; did you mean 'orszag_tang'?"),
    "plugin_kind": (CLEAN + "[fluid]\nname = multid", "it is a plugin for [maxwell]"),
    "choice": (CLEAN + "[physics]\nunits = gausian", "a.ini:13: physics.units: 'gausian' is not "
               "one of heaviside, gaussian; did you mean 'gaussian'?"),
    "twice": (CLEAN + "[time]\nEND = 1", "a.ini:13: time.end: given twice, first at a.ini:9"),
    "suffix": (edit("0.001", "0.4x"), "a.ini:9: time.end: '0.4x' is no number"),
    "two_numbers": (edit("0.001", "1 2"), "a.ini:9: time.end: '1 2' is no number"),
    "decimal_comma": (edit("0.001", "0,4"), "a.ini:9: time.end: '0,4' has a comma"),
    "decimal_comma_in_list": (edit("1 2", "1,5 2"), "a.ini:5: mesh.upper: '1,5 2' seems to have"),
    "decimal_comma_in_1d": (edit("8 6", "8", edit("1 2", "1,5")), "write a decimal point"),
    "thousands": (edit("8 6", "1,024"), "a.ini:4: mesh.cells: '1,024' seems to have a comma"),
    "semicolon_list": (edit("8 6", "8;6"), "a.ini:4: mesh.cells: ; starts a comment"),
    "spaces_in_list": (edit("1 2", "2 * pi"), "write each formula without spaces"),
    "nan": (edit("0.001", "NaN"), "a.ini:9: time.end: 'NaN' is not a finite number"),
    "computed_nan": (edit("0.001", "sqrt(-1)"), "'sqrt(-1)' is not a finite number"),
    "infinite": (edit("0.001", "1/0"), "'1/0' is not a finite number"),
    "overflow": (edit("0.001", "1e999"), "'1e999' is beyond a double's range"),
    "coordinate": (edit("0.001", "x"), "must be a number, without x, y or z"),
    "empty": (edit("0.001", " ; none"), "a.ini:9: time.end: a value is missing"),
    "range": (edit("1.25", "1"), "a.ini:7: ion.gamma: 1 is out of range: it must be in (1, 2]"),
    "no_cells": (edit("8 6", "8 0"), "a.ini:4: mesh.cells: 0 is out of range"),
    "half_cells": (edit("8 6", "8.5 6"), "8.5 is not a whole number"),
    "four_axes": (edit("8 6", "2 2 2 2"), "give one, two or three numbers"),
    "corner_count": (edit("1 2", "1 2 3"), "a.ini:5: mesh.upper: '1 2 3' is 3 numbers"),
    "empty_box": (edit("1 2", "1 0"), "a.ini:5: mesh.upper: along y the box goes from 0 to 0"),
    "backwards": (edit("0.001", "-1"), "a.ini:9: time.end: out of range"),
    "steps": (CLEAN + "[time]\nmax_steps = -1", "time.max_steps: -1 is out of range"),
    "one_side": (CLEAN + "[boundary]\nx_upper = outflow",
                 "a.ini:13: boundary.x_upper: periodic on one side only"),
    "anti_friction": (CLEAN + "[physics]\nresistivity = 1\n[electron]\ncharge_to_mass = 1",
                      "a.ini:13: physics.resistivity: friction needs"),
    "cycle": (edit("0.001", "a") + "[constants]\na = b\nb = a", "constants.a: it is defined by"),
    "reserved": (CLEAN + "[constants]\npi = 3", "a.ini:13: constants.pi: formulas have their own"),
    "no_equals": (edit("end = ", "end "), "a.ini:9: expected key = value, not 'end 0.001'"),
    "no_section": ("end = 1\n" + CLEAN, "a.ini:1: 'end' needs a section"),
    "open_section": (edit("[ion]", "[ion"), "a.ini:6: expected [section]"),
    "open_quote": (edit("= out", '= "out'), "a.ini:11: output.directory: the quote is not closed"),
    "latin1_value": (edit("= out", "= r\xe9s").encode("latin-1"), "'r\\xe9s' is not UTF-8"),
    "no_problem": ("", "a.ini: problem.name: missing"),
    "binary": (b"\x89HDF\r\n\x1a\n\0\0\0", "a.ini: not a text file"),
    "size": (CLEAN + ";" * 2**20, "the limit on its size is 1 MiB"),
    "expansion": (edit("0.001", "a0") + "[problem]\na40 = 1\n"
                  + "".join(f"a{n} = a{n + 1}+a{n + 1}\n" for n in range(40)), "than the limit"),
    "memory": (edit("8 6", "1000000 1000000"), "memory"),
    "any_memory": (edit("8 6", "1e9 1e9"), "a.ini:4: mesh.cells: the mesh is too large"),
    "athena": ("<comment>\nproblem = blast\n<mesh>\nnx1 = 8\n",
               "a.ini:1: sections are written [comment]"),
    "athena_after_comment": ("# mine\n<problem>  # here\nname = blast",
                             "a.ini:2: sections are written [problem], not <problem>"),
    "xml_key": (edit("directory", "directroy", XML), "a.ini:9: output.directroy: unknown key"),
    "xml_twice": (edit("<upper>", "<cells>4</cells><upper>", XML), "mesh.cells: given twice"),
    "xml_root": ("<config/>", "a.ini:1: the outermost element must be <relplasma>"),
    "xml_unclosed": (edit("</ion>", "", XML), "malformed XML"),
    "xml_text": (edit("<ion>", "<ion>2", XML), "a.ini:7: the text '2' in 'ion' belongs to no key"),
    "xml_nested": (edit("<gamma>", "<gamma><a/>", XML), "a.ini:7: ion.gamma: nested too deep"),
    "xml_depth": (DEEP, "over the limit of 4000 XML tags, nested to a depth of 3"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_fault_is_named(check, fault):
    content, message = FAULTS[fault]
    done = check(content, status=2)
    assert message in done.stderr
    assert done.stdout == ""


@pytest.mark.parametrize("words, message", [
    (["time.ned=1"], "command line: time.ned: unknown key; did you mean 'end'?"),
    (["time.end=1", "Time.End=2"], "command line: time.end: given twice"),
    (["mesh.cells=8", "8"], "'8' is not section.key=value"),
    (["constants.typo=1"], "constants.typo: no value uses this constant"),
])
def test_bad_override_is_named(check, words, message):
    assert message in check(CLEAN, *words, status=2).stderr


def test_a_name_is_a_whole_config(check):
    values = parse(check("[problem]\nname = brio_wu").stdout)
    assert values["mesh.cells"] == "400"
    assert float(values["ion.charge_to_mass"]) == 1000 / math.sqrt(4 * math.pi)
    assert (values["time.cfl"], values["time.max_steps"]) == ("0.8", "none")
    assert values["output.directory"] == "a"
    assert [values[f"{kind}.name"] for kind in ("fluid", "maxwell", "integrator")] == [
        "entropy_stable", "multid", "imex_ssp2"]


def test_later_layer_wins_for_boundaries(check):
    sides = CLEAN + "[boundary]\nx = outflow\nx_lower = conducting\n"
    values = parse(check(sides).stdout)
    assert (values["boundary.x_lower"], values["boundary.x_upper"]) == ("conducting", "outflow")
    assert parse(check(sides, "boundary.x=periodic").stdout)["boundary.x"] == "periodic"


def test_what_is_left_out_gets_a_warning(check):
    done = check(edit("orszag_tang", "smooth_wave") + "[boundary]\ny = outflow\n[constants]\nk=1",
                 "mesh.cells=8")
    assert parse(done.stdout)["mesh.upper"] == "1"
    assert "a.ini:5: mesh.upper: '1 2' is 2 numbers" in done.stderr
    assert "a.ini:13: boundary.y: left out" in done.stderr
    assert "a.ini:15: constants.k: no value uses this constant" in done.stderr


def test_comment_marks_inside_a_path_stay(check):
    assert 'directory = "run#1;a"\n' in check(edit("= out", "= run#1;a ; comment")).stdout


@pytest.mark.parametrize("mark", ["!", "//", "%"])
def test_foreign_comment_in_a_path_gets_a_warning(check, mark):
    done = check(edit("= out", f"= out {mark} results"))
    assert f"a.ini:11: output.directory: {mark} starts no comment" in done.stderr
    assert f'directory = "out {mark} results"\n' in done.stdout
    assert "comment" not in check(done.stdout).stderr
