"""`relplasma bench` reports what it ran. Its speeds are not judged here."""

import json

from harness import MPI_ENVIRONMENT, MPIEXEC


def test_suite_covers_sizes_schemes_widths_and_cores(relplasma, tmp_path):
    table = relplasma("bench", "--quick", "--json", "out.json", "--launcher", MPIEXEC or "none",
                      env=MPI_ENVIRONMENT).stdout
    rows = json.loads((tmp_path / "out.json").read_text())["measurements"]
    assert len(table[table.index("M/s: million"):].splitlines()) == len(rows) + 2
    assert {row["preset"] for row in rows if row["group"] == "sizes"} == {"accurate", "paper"}
    for row in rows:
        if row["group"] == "widths":
            assert (row["kernel_nanoseconds"]["charge_flux"] > 0) == (row["preset"] == "accurate")
    assert {row["cells"].count("x") for row in rows} == {0, 1, 2}
    assert "scalar" in {row["simd"] for row in rows}
    assert all(row["cell_updates_per_second"] > 0 and row["bytes_per_cell"] > 512 for row in rows)
    plain, *others = (row["bytes_per_cell"] for row in rows if row["group"] == "physics")
    assert [size > plain for size in others] == [False, True, True]  # gas, heating, tracer
    explicit, = (row for row in rows if "integrator.name=ssp_rk2" in row["settings"])
    kernels = explicit["kernel_nanoseconds"]
    assert kernels["implicit"] == 0 < kernels["source"]
    for row in rows:
        assert (row["parallel_efficiency"] is not None) == (row["threads"] * row["ranks"] > 1)
    if MPIEXEC:
        assert max(row["threads"] for row in rows) == max(row["ranks"] for row in rows)


def test_one_case_of_the_users(relplasma):
    output = relplasma("bench", "problem.name=gem", "mesh.cells=32 16", "--seconds", "0",
                       "--json", "-")
    row, = json.loads(output.stdout)["measurements"]
    assert (row["label"], row["cells"]) == ("gem", "32x16")
    assert "--seconds" in relplasma("bench", "--seconds", "1x", status=2).stderr


def test_time_to_error_brackets_its_target_or_says_that_it_extrapolates(relplasma):
    output = relplasma("bench", "--quick", "--only", "accuracy", "--json", "-")
    races = json.loads(output.stdout)["time_to_error"]
    assert len(races) == 6
    for race in races:
        *coarser, finest = (mesh["error"] for mesh in race["meshes"])
        assert race["extrapolated"] == (finest > race["error"])
        assert coarser[0] > race["error"] and finest < coarser[-1]
    assert not any(race["extrapolated"] for race in races if race["preset"] == "accurate")
    assert "accuracy" in relplasma("bench", "--only", "acuracy", status=2).stderr
