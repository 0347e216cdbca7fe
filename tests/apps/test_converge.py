import numpy as np
import pytest

from convergence import MC, converge


def test_errors_are_those_of_a_run_and_nothing_is_written(relplasma, tmp_path):
    config = relplasma.config("smooth_wave")
    lines = relplasma("converge", config, "mesh.cells=8x4", "--cells", "16,24").stdout.splitlines()
    assert list(tmp_path.iterdir()) == [config]
    errors = []
    for cells in ("16x8", "24x12"):
        run = relplasma.run(config, f"mesh.cells={cells}", "output.interval=0", out=cells)
        errors.append(np.abs(run.snapshot()["rho_ion"] - run.snapshot(0)["rho_ion"]).mean())
    assert "exact solution" in lines[0] and lines[1].split() == ["cells", "16", "24", "order"]
    name, coarse, fine, order = lines[2].split()
    assert name == "rho_ion" and len(lines) == 18
    assert [float(coarse), float(fine)] == pytest.approx(errors, rel=1e-4)
    assert float(order) == pytest.approx(np.log(errors[0] / errors[1]) / np.log(1.5), abs=0.006)


def test_without_an_exact_solution_the_next_mesh_is_the_reference(relplasma):
    overrides = ("time.end=0.02", "output.interval=0", *MC)
    errors = converge(relplasma, "orszag_tang", [16, 32, 64], *overrides)["by"]
    coarse, fine = (relplasma.run("orszag_tang", f"mesh.cells={n}x{n}", *overrides,
                                  out=str(n)).snapshot()["B/y"] for n in (16, 32))
    assert errors[0] == pytest.approx(
        np.abs(coarse - fine.reshape(16, 2, 16, 2).mean(axis=(1, 3))).mean())
    assert len(errors) == 2 and errors[1] < errors[0] / 2


def test_ranks_share_the_work(relplasma, mpi):
    serial, parallel = (converge(relplasma, "circular_wave", [16, 32], "mesh.cells=8x8",
                                 "time.end=0.1", ranks=ranks)["by"] for ranks in (0, 2))
    assert parallel == pytest.approx(serial, rel=1e-9)
    refused = relplasma("converge", "problem.name=brio_wu", "--cells", "16,32", ranks=2, status=2)
    assert refused.stderr.count("without mpirun") == 1


@pytest.mark.parametrize("arguments, cause", [
    ([], "--cells is missing"), (["--cells", "32,x"], "'x'"), (["--cells", "0"], "'0'"),
    (["--cells", ","], "no number"), (["--cells", "64,32"], "must rise"),
    (["--cells", "32"], "two sizes"), (["--cells", "32,48"], "whole factor"),
    (["--cells", "32,64,256"], "whole factor"),
    (["--cells", "32,64", "time.max_steps=3"], "time.max_steps")])
def test_refusals(relplasma, arguments, cause):
    assert cause in relplasma("converge", "problem.name=brio_wu", *arguments, status=2).stderr
