"""The quantities that a snapshot stores or that follow from them, by name."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from .errors import unknown

Array = NDArray[np.float64]
SPECIES = ("ion", "electron")


@dataclass(frozen=True)
class Physics:
    charge_to_mass: dict[str, float]
    gamma: dict[str, float]
    kappa: float  # div E = kappa rho_c


class Source(Protocol):
    @property
    def physics(self) -> Physics: ...
    def stored(self, record: str) -> Array: ...
    def __getitem__(self, name: str) -> Array: ...


@dataclass(frozen=True)
class Quantity:
    name: str
    title: str
    compute: Callable[[Source], Array]
    signed: bool = False


QUANTITIES: dict[str, Quantity] = {}
_ALIASES = {"density": "rho", "total_density": "rho", "pressure": "p", "total_pressure": "p"}


def find(name: str) -> Quantity:
    """Letter case and the bars of "|B|" don't matter, and "B/x" is "bx"."""
    key = name.lower().strip("|")
    key = _ALIASES.get(key, key)
    if key not in QUANTITIES:
        raise unknown("quantity", name, QUANTITIES)
    return QUANTITIES[key]


def _add(name: str, title: str, compute: Callable[[Source], Array], signed: bool = False) -> None:
    QUANTITIES[name] = Quantity(name, title, compute, signed)


def _add_vector(pattern: str, title: str, component: Callable[[Source, str], Array]) -> None:
    """`pattern` and `title` have {} where the axis goes; without an axis it is the magnitude."""
    def add_component(axis: str) -> None:
        _add(pattern.format(axis), title.format(axis), lambda s: component(s, axis), signed=True)
        _ALIASES[f"{pattern.format('')}/{axis}"] = pattern.format(axis)

    for axis in "xyz":
        add_component(axis)
    _add(pattern.format(""), f"|{title.format('')}|",
         lambda s: np.sqrt(sum(component(s, axis) ** 2 for axis in "xyz")))


def _mass(source: Source, species: str) -> Array:
    return source[f"rho_{species}"] * source[f"lorentz_{species}"]


def _total(term: Callable[[str], Array]) -> Array:
    return term("ion") + term("electron")


def _charge(source: Source, species: str) -> Array:
    return source.physics.charge_to_mass[species] * _mass(source, species)


def _enthalpy(source: Source, species: str) -> Array:
    gamma = source.physics.gamma[species]
    return source[f"rho_{species}"] + gamma / (gamma - 1) * source[f"p_{species}"]


def _beta(source: Source) -> Array:
    with np.errstate(divide="ignore"):
        return source["p"] / source["magnetic_pressure"]


def _add_species(name: str) -> None:
    _add(f"rho_{name}", f"{name} density", lambda s: s.stored(f"rho_{name}"))
    _add(f"p_{name}", f"{name} pressure", lambda s: s.stored(f"p_{name}"))
    _add(f"lorentz_{name}", f"{name} Lorentz factor", lambda s: s.stored(f"lorentz_{name}"))
    _add(f"temperature_{name}", f"{name} p/ρ", lambda s: s[f"p_{name}"] / s[f"rho_{name}"])
    _add_vector("v{}_" + name, name + " v{}", lambda s, axis: s.stored(f"v_{name}/{axis}"))


_add("rho", "total density", lambda s: _total(lambda n: s[f"rho_{n}"]))
_add("p", "total pressure", lambda s: _total(lambda n: s[f"p_{n}"]))
_add_vector("v{}", "bulk v{}", lambda s, axis: _total(lambda n: _mass(s, n) * s[f"v{axis}_{n}"])
            / _total(lambda n: _mass(s, n)))
_add_vector("b{}", "B{}", lambda s, axis: s.stored(f"B/{axis}"))
_add_vector("e{}", "E{}", lambda s, axis: s.stored(f"E/{axis}"))
_add_vector("j{}", "J{}", lambda s, axis: _total(lambda n: _charge(s, n) * s[f"v{axis}_{n}"]))
_add("charge", "charge density", lambda s: _total(lambda n: _charge(s, n)), signed=True)
_add("magnetic_pressure", "magnetic pressure", lambda s: s["b"] ** 2 / (2 * s.physics.kappa))
_add("beta", "plasma β", _beta)
_add("sigma", "magnetisation σ",
     lambda s: 2 * s["magnetic_pressure"] / _total(lambda n: _enthalpy(s, n)))
for _name in SPECIES:
    _add_species(_name)
