"""The Maxwell schemes against light waves in vacuum, which exercise every component."""

import numpy as np
import pytest

VACUUM = """[problem]
name = custom
rho_ion = 1
rho_electron = 1
p_ion = 1
p_electron = 1
[ion]
charge_to_mass = 0
[electron]
charge_to_mass = 0
[output]
interval = 0
"""


def light_wave(relplasma, cells, box, polarisation, end, *settings):
    """One wavelength along each axis. Returns the run and the L1 error of B and E together."""
    k = np.zeros(3)
    k[:len(box)] = 2 * np.pi / np.array(box)
    omega = np.linalg.norm(k)
    b = np.cross(k, np.cross(polarisation, k))
    b /= np.linalg.norm(b)
    amplitudes = {"B": b, "E": np.cross(b, k) / omega}
    phase = "+".join(f"{k[a]!r}*{'xyz'[a]}" for a in range(len(box)))
    fields = [f"problem.{name.lower()}{axis}={vector[a]!r}*cos({phase})"
              for name, vector in amplitudes.items() for a, axis in enumerate("xyz")]
    run = relplasma.run(VACUUM, *fields, "mesh.cells=" + " ".join([str(cells)] * len(box)),
                        "mesh.upper=" + " ".join(map(str, box)), f"time.end={end}", *settings,
                        out=f"out{cells}")
    centres = np.meshgrid(*[(np.arange(cells) + 0.5) / cells] * len(box), indexing="ij")
    exact = np.cos(2 * np.pi * sum(centres) - omega * end)
    last = run.snapshot()
    return run, sum(np.abs(last[f"{name}/{axis}"] - vector[a] * exact).mean()
                    for name, vector in amplitudes.items() for a, axis in enumerate("xyz"))


def order(relplasma, cells, *arguments):
    coarse = light_wave(relplasma, cells, *arguments)[1]
    run, fine = light_wave(relplasma, 2 * cells, *arguments)
    return run, np.log2(coarse / fine)


def divergence(snapshot, name, box):
    """On the vertices of a periodic mesh."""
    total = 0
    for axis, length in enumerate(box):
        field = snapshot[f"{name}/{'xyz'[axis]}"]
        term = (field - np.roll(field, 1, axis)) * field.shape[axis] / length
        for other in set(range(len(box))) - {axis}:
            term = (term + np.roll(term, 1, other)) / 2
        total = total + term
    return total


def divergence_change(run, name, box):
    return np.abs(divergence(run.snapshot(), name, box)
                  - divergence(run.snapshot(0), name, box)).max()


def test_multid_carries_bz_ex_ey_at_second_order_and_keeps_div_e(relplasma):
    run, measured = order(relplasma, 128, (1, 1.5), (0, 0, 1), 0.5)
    print(f"order {measured:.3f}, div E changes by {divergence_change(run, 'E', (1, 1.5)):.2g}")
    assert measured >= 1.8
    assert divergence_change(run, "E", (1, 1.5)) < 1e-10


def test_multid_in_three_dimensions(relplasma):
    run, measured = order(relplasma, 32, (1, 1, 1), (0.3, -0.5, 1), 0.25, "maxwell.limiter=mc")
    print(f"order {measured:.3f}, max |div B| {run.history()['div_b_max'].max():.2g}")
    assert measured >= 1.7
    assert run.history()["div_b_max"].max() < 1e-12
    assert divergence_change(run, "E", (1, 1, 1)) < 1e-12


@pytest.mark.parametrize("box, cells", [((1,), 64), ((1, 1.5), 32), ((1, 1.5, 0.8), 16)])
@pytest.mark.parametrize("limiter, least, most", [("none", 0.6, 1.1), ("minmod", 1.3, 2.1),
                                                  ("mc", 1.5, 2.6)])
@pytest.mark.parametrize("scheme", ["multid", "phm", "plain"])
def test_order_of_every_scheme_and_limiter(relplasma, scheme, limiter, least, most, box, cells):
    _, measured = order(relplasma, cells, box, (0.3, -0.5, 1), 0.1, f"maxwell.name={scheme}",
                        f"maxwell.limiter={limiter}")
    assert least < measured < most


def test_phm_cleans_an_error_in_div_b_that_multid_keeps(relplasma):
    def remaining(scheme):
        history = relplasma.run(VACUUM, "problem.bx=exp(-100*((x-0.5)^2+(y-0.5)^2))", "time.end=1",
                                "mesh.cells=48 48", "boundary.x=outflow", "boundary.y=outflow",
                                f"maxwell.name={scheme}", out=scheme).history()
        return history["div_b_max"][-1] / history["div_b_max"][0]

    assert remaining("multid") == pytest.approx(1, abs=1e-12)
    assert remaining("phm") < 0.05


@pytest.mark.parametrize("integrator", ["imex_ssp2", "imex_ars2"])
@pytest.mark.parametrize("r", [1e3, 1e4, 1e6])
def test_phm_is_stable_when_the_source_is_stiff(relplasma, integrator, r):
    def field(scheme):
        return relplasma.run("circular_wave", "mesh.cells=128", f"ion.charge_to_mass={r}",
                             f"electron.charge_to_mass={-r}", f"integrator.name={integrator}",
                             f"maxwell.name={scheme}", "time.end=4", out=scheme).snapshot()["B/y"]

    assert np.abs(field("phm") - field("multid")).mean() < 2e-3


@pytest.mark.parametrize("scheme", ["multid", "phm", "plain"])
def test_standing_wave_between_conducting_walls(relplasma, scheme):
    end = 0.7
    last = relplasma.run(VACUUM, "problem.ez=sin(pi*x)*sin(pi*y)", "problem.bz=cos(pi*x)*cos(pi*y)",
                         "mesh.cells=48 48", "boundary.x=conducting", "boundary.y=conducting",
                         f"maxwell.name={scheme}", "maxwell.limiter=mc",
                         f"time.end={end}").snapshot()
    x = np.pi * (np.arange(48) + 0.5) / 48
    swing = np.cos(np.sqrt(2) * np.pi * end)
    assert np.abs(last["E/z"] - swing * np.outer(np.sin(x), np.sin(x))).mean() < 2e-3
    assert np.abs(last["B/z"] - swing * np.outer(np.cos(x), np.cos(x))).mean() < 2e-3
