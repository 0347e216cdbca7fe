"""`relplasma converge` for tests."""

import csv

import numpy as np

MC = ("fluid.limiter=mc", "maxwell.limiter=mc")


def pair_plasma(charge_to_mass):
    return f"ion.charge_to_mass={charge_to_mass}", f"electron.charge_to_mass=-{charge_to_mass}"


def converge(relplasma, problem, cells, *overrides, **options):
    """The L1 errors of each variable, as arrays over `cells`."""
    done = relplasma("converge", relplasma.config(problem), *overrides, "--csv", "--threads", 1,
                     "--cells", ",".join(map(str, cells)), **options)
    errors = {}
    for row in csv.DictReader(done.stdout.splitlines()):
        errors.setdefault(row["variable"], []).append(float(row["l1"]))
    return {name: np.array(values) for name, values in errors.items()}


def last_order(errors):
    """For meshes a factor of 2 apart."""
    return np.log2(errors[-2] / errors[-1])
