"""The runs behind the tables and figures: an example config, and what is changed in it."""

from dataclasses import dataclass, field, replace


@dataclass(frozen=True)
class Case:
    name: str  # of its folder
    example: str
    settings: dict[str, object] = field(default_factory=dict)
    timed: bool = False  # runs on one thread, and in one piece

    def varied(self, suffix: object, settings: dict[str, object]) -> "Case":
        return replace(self, name=f"{self.name}-{suffix}", settings={**self.settings, **settings})

    def on(self, *cells: int) -> "Case":
        size = "x".join(map(str, cells))
        return self.varied(size, {"mesh.cells": size})

    def using(self, scheme: "Scheme | Preset") -> "Case":
        return self.varied(scheme.name.replace(", ", "-"), scheme.settings)

    def for_timing(self) -> "Case":
        return replace(self.varied("timed", {"output.history_every": 10**9}), timed=True)


@dataclass(frozen=True)
class Preset:
    name: str

    @property
    def settings(self) -> dict[str, object]:
        return {"scheme.preset": self.name}


@dataclass(frozen=True)
class Scheme:
    """The paper's preset, or a variation of it."""

    integrator: str = "imex_ssp2"
    maxwell: str = "multid"
    fluid: str = "entropy_stable"
    limiter: str = "minmod"

    @property
    def name(self) -> str:
        """The integrator, and what else is not the default."""
        others = {self.maxwell: Scheme.maxwell, self.fluid: Scheme.fluid,
                  self.limiter: Scheme.limiter}
        return ", ".join([self.integrator, *(name for name in others if name != others[name])])

    @property
    def settings(self) -> dict[str, object]:
        return {"scheme.preset": "paper", "integrator.name": self.integrator,
                "maxwell.name": self.maxwell, "fluid.name": self.fluid,
                "fluid.limiter": self.limiter, "maxwell.limiter": self.limiter}


# By the paper's names.
SIX_SCHEMES = {
    f"O2{time}{suffix}": Scheme(integrator, maxwell)
    for time, integrator in (("EXP", "ssp_rk2"), ("IMEX", "imex_ssp2"))
    for suffix, maxwell in (("-MultiD", "multid"), ("-PHM", "phm"), ("", "plain"))}
MULTID = {name: scheme for name, scheme in SIX_SCHEMES.items() if scheme.maxwell == "multid"}
EXPLICIT, IMEX = MULTID.values()
ACCURATE = Preset("accurate")

_ENDS_ONLY: dict[str, object] = {"output.interval": 0}
SMOOTH_WAVE = Case("smooth_wave", "smooth_wave.ini", _ENDS_ONLY)
CURRENT_SHEET = Case("current_sheet", "current_sheet.ini", _ENDS_ONLY)
ORSZAG_TANG = Case("orszag_tang", "orszag_tang.ini", _ENDS_ONLY)
GEM = Case("gem", "gem.ini", {"output.interval": 80})


def _pair_plasma(charge_to_mass: str) -> dict[str, object]:
    return {"ion.charge_to_mass": charge_to_mass, "electron.charge_to_mass": f"-{charge_to_mass}"}


def brio_wu(coupling: str) -> Case:
    """`coupling` is r sqrt(4 pi)."""
    case = Case("brio_wu", "brio_wu.ini", _ENDS_ONLY)
    return case.varied(f"r{coupling}", _pair_plasma(f"{coupling}/sqrt(4*pi)"))


def circular_wave(charge_to_mass: str) -> Case:
    case = Case("circular_wave", "circular_wave.ini", _ENDS_ONLY)
    return case.varied(f"r{charge_to_mass}", _pair_plasma(charge_to_mass))


def blast(b0: float) -> Case:
    return Case("blast", "blast.ini", _ENDS_ONLY).varied(f"b{b0:g}", {"problem.b0": b0})


def with_flux_current(case: Case) -> Case:
    return case.varied("flux", {"physics.current": "flux"})
