"""The long validations of test particles and of Ohm's law.

    build/pytest -s tests/problems/validate_particles.py
"""

import numpy as np

from orbits import species


def test_a_finer_mesh_repeats_the_tail_of_the_spectrum(example, targets):
    runs = [example(f"harris_{cells}", "harris_particles", f"mesh.cells={2 * cells} {cells}")
            for cells in (48, 96)]
    coarse, fine = (species(run)["lorentz"] for run in runs)
    hottest = species(runs[0], 0)["lorentz"].max()
    targets.above("share above the hottest at the start", (fine > hottest).mean(), 0.05)
    for share in 0.9, 0.99, 0.999:
        targets.near(f"Lorentz factor above {share} of them", np.quantile(coarse, share),
                     np.quantile(fine, share), 0.05)


def test_the_schemes_part_of_ohms_law_at_the_x_point_of_gem(example, targets):
    shares = []
    for cells in 32, 64, 128:
        end = example(f"gem_{cells}", "gem", "scheme.preset=accurate", "time.end=40",
                      f"mesh.cells={2 * cells} {cells}", "output.fields=ohm_electron").snapshot()
        middle = np.s_[cells - 1:cells + 1, cells // 2 - 1:cells // 2 + 1]
        field, inertia, scheme = (end[f"ohm_electron_{term}/z"][middle].mean()
                                  for term in ("field", "inertia", "scheme"))
        targets.above(f"inertia's share on {cells} cells", inertia / field, 0.5)
        shares.append(abs(scheme / field))
        targets.below(f"scheme's share on {cells} cells", shares[-1], min([0.1, *shares[:-1]]))
