"""The keys of sources, varying resistivity, absorbing layers and background charge."""

import pytest

CASE = """\
[problem]
name = shock_tube
[mesh]
cells = 16
"""


@pytest.fixture
def check(relplasma):
    return lambda text, *words, **options: relplasma("check", relplasma.config(CASE + text), *words,
                                                     **options)


@pytest.mark.parametrize("text, message", [
    ("[sources]\nuse = force coolin", "6: sources.use: unknown source plugin 'coolin'; did you"),
    ("[sources]\nuse = force, force", "6: sources.use: 'force' is listed twice"),
    ("[sources]\nuse = hll", "it is a plugin for [fluid]"),
    ("[force]\nx = 1", "6: force.x: the source force is not in use; add it to sources.use"),
    ("[froce]\nx = 1", "5: [froce]: unknown section; did you mean 'force'?"),
    ("[sources]\nuse = force\n[force]\nx = rho", "8: force.x: unknown name 'rho'"),
    ("[sources]\nuse = cooling\n[cooling]\nrate = 3*(p", "8: cooling.rate: '3*(p' is no number"),
    ("[sources]\nuse = cooling\n[cooling]\nrat = p", "8: cooling.rat: unknown key; did you mean"),
    ("[sources]\nuse = stirring\n[stirring]\nk_max = 8", "k_max is too high"),
    ("[sources]\nuse = stirring\n[stirring]\nk_min = 2.1\nk_max = 2.9", "no wave that fits"),
    ("[physics]\nresistivity = -1", "6: physics.resistivity: -1 is out of range"),
    ("[physics]\nresistivity = x", "6: physics.resistivity: -0.46875 is negative, at x = -0.46875"),
    ("[physics]\nresistivity = rho", "6: physics.resistivity: unknown name 'rho'"),
    ("[physics]\nresistivity = j\n[electron]\ncharge_to_mass = 1", "friction needs"),
    ("[physics]\nbackground_charge = t", "6: physics.background_charge: unknown name 't'"),
    ("[physics]\nbackground_charge = log(x)", "6: physics.background_charge: not a finite number"),
    ("[boundary]\nx = absorbing\nabsorbing_width = 0.5",
     "7: boundary.absorbing_width: a layer of width 0.5 on each side is too wide for the box"),
    ("[boundary]\nx_upper = absorbing\nabsorbing_width = 2", "width 2 is too wide for the box"),
    ("[boundary]\nx = absorbing\nabsorbing_width = 0.01", "is thinner than a cell"),
    ("[boundary]\nx = absorbing\nabsorbing_width = 0", "7: boundary.absorbing_width: 0 is out of"),
])
def test_fault_is_named(check, text, message):
    assert message in check(text, status=2).stderr


def test_what_has_no_effect_gets_a_warning(check):
    done = check("[constants]\ng = 1\n[sources]\nuse = force\n[force]\nx = g\n"
                 "[boundary]\nabsorbing_width = 0.1", "sources.use=none")
    assert "10: force.x: left out: sources.use does not list force" in done.stderr
    assert "12: boundary.absorbing_width: left out" in done.stderr
    assert "constants.g" not in done.stderr and "[force]" not in done.stdout
    assert "does nothing without" in check("[sources]\nuse = cooling").stderr


def test_resolved_config_is_a_fixed_point(relplasma, check):
    first = check("""[constants]
p = 2
law = p*x^2 + t
[sources]
use = Cooling, force stirring
[cooling]
rate = p*law*(0 < rho < b2)
[force]
y = p*sin(t)
[physics]
resistivity = p*j + law
background_charge = 0*x
[boundary]
x = absorbing
""").stdout
    assert "rate = p*((2)*x^2 + t)*(0 < rho < b2)\n" in first
    assert "absorbing_width = 0.125\n" in first
    assert relplasma("check", relplasma.config(first)).stdout == first


def test_problems_notice_what_spoils_their_solution(relplasma):
    assert "needs a constant physics.resistivity" in relplasma(
        "check", "problem.name=current_sheet", "physics.resistivity=0.01*t", status=2).stderr
    for word in ("physics.resistivity=x", "sources.use=stirring"):
        assert "exact solution does not hold" in relplasma(
            "check", "problem.name=circular_wave", word).stderr
