"""The built-in quantities, which a snapshot stores or which follow from its records, by name."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from .errors import unknown
from .rounding import Estimate, magnitude

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
SPECIES = ("ion", "electron")
TRACER = re.compile(r"tracer_[a-z_][a-z0-9_]*")


@dataclass(frozen=True)
class Physics:
    charge_to_mass: dict[str, float]
    gamma: dict[str, float]  # nan for the gas of Taub and Mathews
    kappa: float  # div E = kappa rho_c


class Source(Protocol):
    @property
    def physics(self) -> Physics: ...
    @property
    def records(self) -> list[str]: ...
    @property
    def rounding(self) -> float: ...
    @property
    def variables(self) -> Mapping[str, Array]: ...
    def stored(self, record: str) -> Array: ...
    def radius(self) -> Array: ...


class Builtin:
    """A source whose names have the package's meaning, whatever a run has stored under them."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self.records, self.rounding = source.records, source.rounding
        self.stored, self.radius = source.stored, source.radius

    @property
    def physics(self) -> Physics:
        return self._source.physics

    def __getitem__(self, name: str) -> Array:
        return find(name).compute(self._source)


@dataclass(frozen=True)
class Quantity:
    name: str
    title: str
    compute: Callable[[Source], Array]
    signed: bool = False
    components: tuple["Quantity", ...] = ()  # of a vector, whose magnitude this is
    is_builtin: bool = True  # otherwise only its values tell whether it is signed


QUANTITIES: dict[str, Quantity] = {}
# These don't follow from the usual records, so only some runs have them.
ON_REQUEST = {"gauss_error": Quantity("gauss_error", "div E − κ charge",
                                      lambda s: s.stored("gauss_error"), signed=True),
              "body": Quantity("body", "1 in a conducting body", lambda s: s.stored("body")),
              "r2j": Quantity("r2j", "current r²|J|", lambda s: s.radius() ** 2 * Builtin(s)["j"])}
_ALIASES = {"density": "rho", "total_density": "rho", "pressure": "p", "total_pressure": "p",
            "current": "j", "e.j": "e_dot_j", "e.b": "e_dot_b", "poynting": "s",
            **{f"poynting_{axis}": f"s{axis}" for axis in "xyz"}}


def find(name: str) -> Quantity:
    """Letter case and the bars of "|B|" don't matter, and "B/x" and "b_x" are "bx"."""
    key = name.lower().strip("|")
    key = _ALIASES.get(key, key)
    known = QUANTITIES | ON_REQUEST
    if TRACER.fullmatch(key):
        return Quantity(key, key.replace("_", " ", 1), lambda s: s.stored(key))
    if key not in known:
        raise unknown("quantity", name, known)
    return known[key]


def _add(name: str, title: str, compute: Callable[[Builtin], Array], signed: bool = False,
         components: tuple[Quantity, ...] = ()) -> None:
    QUANTITIES[name] = Quantity(name, title, lambda s: compute(Builtin(s)), signed, components)


def _add_estimate(name: str, title: str, estimate: Callable[[Builtin], Estimate], remedy: str,
                  signed: bool = False) -> None:
    _add(name, title, lambda s: estimate(s).checked(name, remedy), signed)


def _add_vector(pattern: str, title: str, component: Callable[[Builtin, str], Array]) -> None:
    _add_estimated_vector(pattern, title, lambda s, axis: Estimate(component(s, axis)), "")


def _add_estimated_vector(pattern: str, title: str, component: Callable[[Builtin, str], Estimate],
                          remedy: str) -> None:
    """`pattern` and `title` have {} where the axis goes; without an axis it is the magnitude."""
    def add_component(axis: str) -> None:
        _add_estimate(pattern.format(axis), title.format(axis), lambda s: component(s, axis),
                      remedy, signed=True)
        for joint in "/_":
            _ALIASES[pattern.format("") + joint + axis] = pattern.format(axis)

    for axis in "xyz":
        add_component(axis)
    name = pattern.format("")
    _add(name, f"|{title.format('')}|",
         lambda s: magnitude([component(s, axis) for axis in "xyz"]).checked(name, remedy),
         components=tuple(QUANTITIES[pattern.format(axis)] for axis in "xyz"))


def _mass(source: Builtin, species: str) -> Array:
    return source[f"rho_{species}"] * source[f"lorentz_{species}"]


def _total(term: Callable[[str], Array]) -> Array:
    return term("ion") + term("electron")


def _lorentz(source: Builtin, species: str) -> Estimate:
    if f"lorentz_{species}" in source.records:
        stored = source.stored(f"lorentz_{species}")
        return Estimate(stored, source.rounding and source.rounding * stored)
    with np.errstate(divide="ignore", invalid="ignore"):  # a rounded speed may reach 1
        lorentz = (1 - source[f"v_{species}"] ** 2) ** -0.5
    return Estimate(lorentz, source.rounding and source.rounding * lorentz ** 3)


def _four_current(source: Builtin, axis: str = "") -> Estimate:
    """Without an axis, the charge. The species' shares may cancel to many digits."""
    record = f"J/{axis}" if axis else "charge"
    if record in source.records:
        return Estimate(source.stored(record))
    shares, errors = [], []
    for name in SPECIES:
        lorentz = _lorentz(source, name)
        share = source.physics.charge_to_mass[name] * (source[f"rho_{name}"] * lorentz.value)
        shares.append(share * source[f"v{axis}_{name}"] if axis else share)
        errors.append(np.abs(shares[-1]) * (2 * source.rounding + lorentz.error / lorentz.value))
    return Estimate(shares[0] + shares[1], source.rounding and errors[0] + errors[1])


def enthalpy(source: Builtin, species: str) -> Array:
    """ρh, with the rest mass."""
    gamma = source.physics.gamma[species]
    rho, p = source[f"rho_{species}"], source[f"p_{species}"]
    if np.isnan(gamma):
        root: Array = np.hypot(rho, 1.5 * p)
        return root + 2.5 * p
    return rho + gamma / (gamma - 1) * p


def _beta(source: Builtin) -> Array:
    with np.errstate(divide="ignore"):
        return source["p"] / source["magnetic_pressure"]


def _temperature_ratio(source: Builtin) -> Array:
    """A singly charged species has the particle mass 1/|r|, in some unit. That of a neutral one is
    not known, so the ratio is nan."""
    ion, electron = (abs(source.physics.charge_to_mass[name]) or np.nan for name in SPECIES)
    return source["temperature_electron"] * ion / (source["temperature_ion"] * electron)


def _vector(source: Builtin, pattern: str) -> Array:
    """With the components along the last axis."""
    return np.stack([source[pattern.format(axis)] for axis in "xyz"], axis=-1)


def _poynting(source: Builtin, axis: str) -> Array:
    j, k = ("xyz"[("xyz".index(axis) + n) % 3] for n in (1, 2))
    return (source[f"e{j}"] * source[f"b{k}"]
            - source[f"e{k}"] * source[f"b{j}"]) / source.physics.kappa


def _e_dot_j(source: Builtin) -> Estimate:
    pairs = [(source[f"e{axis}"], _four_current(source, axis)) for axis in "xyz"]
    x, y, z = (e * j.value for e, j in pairs)
    errors = [np.abs(e) * (j.error + 2 * source.rounding * np.abs(j.value)) for e, j in pairs]
    return Estimate(x + y + z, source.rounding and np.sum(errors, axis=0))


def _e_dot_b(source: Builtin) -> Estimate:
    if "e_dot_b" in source.records:
        return Estimate(source.stored("e_dot_b"))
    terms = _vector(source, "e{}") * _vector(source, "b{}")
    return Estimate(terms.sum(-1), source.rounding and 2 * source.rounding * np.abs(terms).sum(-1))


def _comoving(source: Builtin, field: str, axis: str) -> Estimate:
    """A component of "e" or "b" in the frame of the bulk velocity."""
    if (record := f"{field}_comoving/{axis}") in source.records:
        return Estimate(source.stored(record))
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
    other = _vector(source, "b{}") if field == "e" else -_vector(source, "e{}")
    n, j, k = (("xyz".index(axis) + shift) % 3 for shift in range(3))
    terms = [lorentz * own[..., n], u[..., j] * other[..., k], -u[..., k] * other[..., j],
             -u[..., n] * (u * own).sum(-1) / (1 + lorentz)]
    return Estimate(np.sum(terms, axis=0),
                    source.rounding and 4 * source.rounding * np.abs(terms).sum(axis=0))


def _add_species(name: str) -> None:
    _add(f"rho_{name}", f"{name} density", lambda s: s.stored(f"rho_{name}"))
    _add(f"p_{name}", f"{name} pressure", lambda s: s.stored(f"p_{name}"))
    _add_estimate(f"lorentz_{name}", f"{name} Lorentz factor", lambda s: _lorentz(s, name),
                  f"lorentz_{name} among the `fields`")
    _add(f"temperature_{name}", f"{name} p/ρ", lambda s: s[f"p_{name}"] / s[f"rho_{name}"])
    _add_vector("v{}_" + name, name + " v{}", lambda s, axis: s.stored(f"v_{name}/{axis}"))
    _add_vector("u{}_" + name, name + " four-velocity u{}",
                lambda s, axis: s[f"lorentz_{name}"] * s[f"v{axis}_{name}"])


_add("rho", "total density", lambda s: _total(lambda n: s[f"rho_{n}"]))
_add("p", "total pressure", lambda s: _total(lambda n: s[f"p_{n}"]))
_add_vector("v{}", "bulk v{}", lambda s, axis: _total(lambda n: _mass(s, n) * s[f"v{axis}_{n}"])
            / _total(lambda n: _mass(s, n)))
_add_vector("b{}", "B{}", lambda s, axis: s.stored(f"B/{axis}"))
_add_vector("e{}", "E{}", lambda s, axis: s.stored(f"E/{axis}"))
_add_estimated_vector("j{}", "J{}", _four_current, "J among the `fields`")
_add_estimate("charge", "charge density", _four_current, "charge among the `fields`", signed=True)
_add_vector("s{}", "Poynting flux S{}", _poynting)
_add_estimate("e_dot_j", "E·J", _e_dot_j, "J among the `fields`, or in double precision",
              signed=True)
_add_estimate("e_dot_b", "E·B", _e_dot_b, "e_dot_b among the `fields`, or in double precision",
              signed=True)
_add_estimated_vector("b{}_comoving", "comoving B{}", lambda s, axis: _comoving(s, "b", axis),
                      "output.precision = double")
_add_estimated_vector("e{}_comoving", "comoving E{}", lambda s, axis: _comoving(s, "e", axis),
                      "e_comoving among the `fields`, or output.precision = double")
_add("magnetic_pressure", "magnetic pressure", lambda s: s["b"] ** 2 / (2 * s.physics.kappa))
_add("beta", "plasma β", _beta)
_add("sigma", "magnetisation σ",
     lambda s: 2 * s["magnetic_pressure"] / _total(lambda n: enthalpy(s, n)))
for _name in SPECIES:
    _add_species(_name)
_add("temperature_ratio", "Te/Ti", _temperature_ratio)
