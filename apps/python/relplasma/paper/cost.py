"""Error against CPU time, for choosing a scheme."""

from ..plot.canvas import line_style, panels
from . import cases, measures
from .cases import ACCURATE, EXPLICIT, IMEX, Case, Preset, Scheme
from .page import Section
from .runner import Runner

SCHEMES: list[Scheme | Preset] = [
    IMEX, EXPLICIT, Scheme("imex_ars2"), Scheme(limiter="mc"), Scheme("imex_ars2", limiter="mc"),
    Scheme(fluid="hll"), Scheme("imex_ars2", fluid="hll", limiter="mc"), Scheme(maxwell="phm"),
    Scheme(maxwell="plain"), ACCURATE]


def _exact_wave(charge_to_mass: str, cells: int) -> Case:
    """A run that starts at t = 1 begins with the exact solution there."""
    return cases.circular_wave(charge_to_mass).on(cells).varied(
        "exact", {"time.start": 1, "time.end": 1 + 1e-9})


def cost(section: Section, run: Runner) -> None:
    sizes = (64, 128) if section.quick else (64, 128, 256, 512)
    finest = 16 * sizes[-1]
    tube = cases.brio_wu("1e4")
    # The skin depth stays below the cell size of the runs, so they approach the MHD limit.
    limit = run(cases.brio_wu("1e7").on(finest).using(Scheme("imex_ars2"))).at()["rho"]
    problems = {
        "wave": (cases.circular_wave("10"), "by",
                 [run(_exact_wave("10", size)).at(1)["by"] for size in sizes]),
        "stiff wave": (cases.circular_wave("1e4"), "by",
                       [run(_exact_wave("1e4", size)).at(1)["by"] for size in sizes]),
        "stiff tube": (tube, "rho", [limit] * len(sizes))}

    figure, axes = panels(len(problems), size=(4.2, 4))
    rows = [[scheme.name] for scheme in SCHEMES]
    for axis, (title, (case, name, references)) in zip(axes, problems.items()):
        unit = 0.0
        for index, scheme in enumerate(SCHEMES):
            results = [run(case.on(size).using(scheme).for_timing()) for size in sizes]
            errors = [measures.l1(result.at()[name], reference)
                      for result, reference in zip(results, references)]
            seconds = [result.summary["step_seconds"] for result in results]
            unit = unit or seconds[-1]
            rows[index] += [f"{errors[-1]:.1e}", f"{seconds[-1] / unit:.2f}"]
            axis.loglog(seconds, errors, marker=".", **line_style(index))
        axis.set(title=title, xlabel="seconds", ylabel=f"L1 error of {name}")
    axes[-1].legend(axes[-1].lines, [scheme.name for scheme in SCHEMES], fontsize="small",
                    loc="upper left", bbox_to_anchor=(1, 1))

    section.text(
        "The wave is circular_wave with r = ±10, and the stiff wave has r = ±1e4; both are set "
        "against the exact By. The stiff tube is brio_wu with r√(4π) = 1e4, set against the total "
        f"density of the MHD limit on {finest} cells.")
    section.figure("curves", f"From {sizes[0]} to {sizes[-1]} cells, on one thread.", figure)
    section.table("errors", f"L1 error on {sizes[-1]} cells, and time over the paper's scheme's.",
                  ["scheme", *(word for title in problems for word in (title, "time"))], rows)
