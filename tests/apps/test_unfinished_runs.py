"""The last snapshot of a run that has not finished is not passed off as its latest state."""

import pytest

from relplasma import RunWarning, load
from relplasma.plot.command import main

CASE = ("brio_wu", "mesh.cells=32")
pytestmark = pytest.mark.filterwarnings("error::relplasma.RunWarning")


@pytest.fixture
def stopped(relplasma):
    return relplasma.run(*CASE, "time.wall_limit=1e-9", status=4)


def plot_warnings(capsys, folder, *options):
    main([str(folder.path), "--dpi", "20", *options])
    return capsys.readouterr().err


def test_a_stopped_run_says_so_and_how_to_see_its_state(relplasma, stopped, capsys):
    reached = stopped.history()["time"][-1]
    words = f"stopped at t = {reached:g}, but its last snapshot is of t = 0.*time.max_steps=0"
    with pytest.warns(RunWarning, match=words) as told:
        assert load(stopped.path).at().time == 0 < reached
    assert plot_warnings(capsys, stopped, "-q", "rho") == f"warning: {told[0].message}\n"
    assert plot_warnings(capsys, stopped, "-q", "rho", "-t", "0") == ""
    assert plot_warnings(capsys, stopped, "--history", "dt") == ""
    relplasma.run(*CASE, "--restart", "time.max_steps=0")
    assert load(stopped.path).at().time == reached


def test_so_does_one_that_goes_on_or_was_killed(stopped):
    (stopped.path / "summary.json").unlink()
    with pytest.warns(RunWarning, match="still going or was killed.* is of t = 0$"):
        load(stopped.path).at()
