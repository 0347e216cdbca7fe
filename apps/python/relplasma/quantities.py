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
    @property
    def records(self) -> list[str]: ...
    def stored(self, record: str) -> Array: ...
    def __getitem__(self, name: str) -> Array: ...


@dataclass(frozen=True)
class Quantity:
    name: str
    title: str
    compute: Callable[[Source], Array]
    signed: bool = False


QUANTITIES: dict[str, Quantity] = {}
# These follow from no other record, so only a run that was asked for them has them.
ON_REQUEST = {"gauss_error": Quantity("gauss_error", "div E − κ charge",
                                      lambda s: s.stored("gauss_error"), signed=True)}
_ALIASES = {"density": "rho", "total_density": "rho", "pressure": "p", "total_pressure": "p",
            "current": "j", "e.j": "e_dot_j", "poynting": "s",
            **{f"poynting_{axis}": f"s{axis}" for axis in "xyz"}}


def find(name: str) -> Quantity:
    """Letter case and the bars of "|B|" don't matter, and "B/x" is "bx"."""
    key = name.lower().strip("|")
    key = _ALIASES.get(key, key)
    known = QUANTITIES | ON_REQUEST
    if key not in known:
        raise unknown("quantity", name, known)
    return known[key]


def _stored_or(source: Source, record: str, derive: Callable[[], Array]) -> Array:
    return source.stored(record) if record in source.records else derive()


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


def _vector(source: Source, pattern: str) -> Array:
    """With the components along the last axis."""
    return np.stack([source[pattern.format(axis)] for axis in "xyz"], axis=-1)


def _poynting(source: Source, axis: str) -> Array:
    j, k = ("xyz"[("xyz".index(axis) + n) % 3] for n in (1, 2))
    return (source[f"e{j}"] * source[f"b{k}"]
            - source[f"e{k}"] * source[f"b{j}"]) / source.physics.kappa


def _e_dot_j(source: Source) -> Array:
    x, y, z = (source[f"e{axis}"] * source[f"j{axis}"] for axis in "xyz")
    power: Array = x + y + z
    return power


def _comoving(source: Source, field: str, axis: str) -> Array:
    """A component of "e" or "b" in the frame of the bulk velocity."""
    # From the four-velocities, as 1 - v² has no digits left at a high Lorentz factor.
    flow = _total(lambda n: _mass(source, n)[..., None] * _vector(source, "v{}_" + n))
    slip = _vector(source, "v{}_ion") - _vector(source, "v{}_electron")
    ion, electron = (source[f"lorentz_{n}"] for n in SPECIES)
    relative = (ion / electron + electron / ion + ion * electron * (slip ** 2).sum(-1)) / 2
    rest_mass = np.sqrt(_total(lambda n: source[f"rho_{n}"] ** 2)
                        + 2 * source["rho_ion"] * source["rho_electron"] * relative)
    u = flow / rest_mass[..., None]
    lorentz = _total(lambda n: _mass(source, n)) / rest_mass
    own = _vector(source, field + "{}")
    turned = np.cross(u, _vector(source, "b{}") if field == "e" else -_vector(source, "e{}"))
    n = "xyz".index(axis)
    boosted: Array = (lorentz * own[..., n] + turned[..., n]
                      - u[..., n] * (u * own).sum(-1) / (1 + lorentz))
    return boosted


def _add_species(name: str) -> None:
    _add(f"rho_{name}", f"{name} density", lambda s: s.stored(f"rho_{name}"))
    _add(f"p_{name}", f"{name} pressure", lambda s: s.stored(f"p_{name}"))
    _add(f"lorentz_{name}", f"{name} Lorentz factor",
         lambda s: _stored_or(s, f"lorentz_{name}", lambda: (1 - s[f"v_{name}"] ** 2) ** -0.5))
    _add(f"temperature_{name}", f"{name} p/ρ", lambda s: s[f"p_{name}"] / s[f"rho_{name}"])
    _add_vector("v{}_" + name, name + " v{}", lambda s, axis: s.stored(f"v_{name}/{axis}"))


_add("rho", "total density", lambda s: _total(lambda n: s[f"rho_{n}"]))
_add("p", "total pressure", lambda s: _total(lambda n: s[f"p_{n}"]))
_add_vector("v{}", "bulk v{}", lambda s, axis: _total(lambda n: _mass(s, n) * s[f"v{axis}_{n}"])
            / _total(lambda n: _mass(s, n)))
_add_vector("b{}", "B{}", lambda s, axis: s.stored(f"B/{axis}"))
_add_vector("e{}", "E{}", lambda s, axis: s.stored(f"E/{axis}"))
_add_vector("j{}", "J{}", lambda s, axis: _stored_or(
    s, f"J/{axis}", lambda: _total(lambda n: _charge(s, n) * s[f"v{axis}_{n}"])))
_add("charge", "charge density",
     lambda s: _stored_or(s, "charge", lambda: _total(lambda n: _charge(s, n))), signed=True)
_add_vector("s{}", "Poynting flux S{}", _poynting)
_add("e_dot_j", "E·J", _e_dot_j, signed=True)
_add_vector("b{}_comoving", "comoving B{}", lambda s, axis: _comoving(s, "b", axis))
_add_vector("e{}_comoving", "comoving E{}", lambda s, axis: _comoving(s, "e", axis))
_add("magnetic_pressure", "magnetic pressure", lambda s: s["b"] ** 2 / (2 * s.physics.kappa))
_add("beta", "plasma β", _beta)
_add("sigma", "magnetisation σ",
     lambda s: 2 * s["magnetic_pressure"] / _total(lambda n: _enthalpy(s, n)))
for _name in SPECIES:
    _add_species(_name)
