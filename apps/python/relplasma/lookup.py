"""What a user's text stands for: a record of the run's own, a built-in quantity, or a formula."""

import dataclasses
import re
from collections.abc import Iterable

import numpy as np

from . import quantities
from .errors import InputError, MissingField, unknown
from .formulas import NAME, Formula
from .quantities import QUANTITIES, SPECIES, TRACER, Array, Quantity, Source

BUILTIN = "_builtin"  # after a name, it gives the package's quantity where a run has its own
_KNOWN_RECORDS = {
    "charge", "gauss_error", "body", "e_dot_b",
    *(f"{name}_{species}" for name in ("rho", "p", "lorentz") for species in SPECIES),
    *(f"{name}/{axis}" for name in ("B", "E", "J", "v_ion", "v_electron", "e_comoving")
      for axis in "xyz")}


def _stored(record: str) -> Quantity:
    name = record.lower().replace("/", "_")
    return Quantity(name, name, lambda source: source.stored(record), is_builtin=False)


def _vector(name: str) -> Quantity:
    parts = tuple(_stored(f"{name}/{axis}") for axis in "xyz")

    def magnitude(source: Source) -> Array:
        x, y, z = (part.compute(source) for part in parts)
        length: Array = np.hypot(np.hypot(x, y), z)
        return length

    return Quantity(name.lower(), f"|{name.lower()}|", magnitude, components=parts,
                    is_builtin=False)


def own_quantities(records: Iterable[str]) -> dict[str, Quantity]:
    """Those of the records that the package does not know, by name."""
    scalars, vectors = {}, {}
    for record in records:
        if record in _KNOWN_RECORDS or TRACER.fullmatch(record):
            continue
        if re.fullmatch(NAME, record.lower()):
            scalars[record.lower()] = _stored(record)
        elif re.fullmatch(f"{NAME}/[xyz]", record.lower()):
            vectors.update({part.name: part for part in (_vector(record[:-2]), _stored(record))})
    return scalars | {name: part for name, part in vectors.items() if name not in scalars}


def _named(key: str, own: dict[str, Quantity]) -> Quantity | None:
    if key in own:
        return own[key]
    # As for B, "|NAME|" is a vector's magnitude and "NAME/x" a component.
    spelt = re.fullmatch(rf"\|({NAME})\||({NAME})/([xyz])", key)
    if spelt and (vector := own.get(spelt[1] or spelt[2])) and vector.components:
        return vector.components["xyz".index(spelt[3])] if spelt[3] else vector
    try:
        quantity = quantities.find(key.removesuffix(BUILTIN))
    except InputError:
        return None
    if quantity.name in own:
        return dataclasses.replace(quantity, name=quantity.name + BUILTIN)
    return quantity


def _formula(text: str, own: dict[str, Quantity], variables: Iterable[str]) -> Quantity:
    formula = Formula(text)
    for name, axis in re.findall(rf"\b({NAME})/([xyz])\b", formula.text):
        if (vector := _named(name, own)) and vector.components:
            raise InputError(f"in the formula '{formula.text}', {name}/{axis} could be a component "
                             f"or a quotient: write {name}_{axis}, or {name} / {axis} with spaces")
    used = {name: _named(name, own) for name in formula.names}
    for name, quantity in used.items():
        if not quantity and name not in variables:
            raise unknown("quantity", name, QUANTITIES | quantities.ON_REQUEST | own
                          | dict.fromkeys(variables))

    def compute(source: Source) -> Array:
        places = source.variables
        if lacking := [name for name in used if not used[name] and name not in places]:
            raise InputError(f"{source} has no coordinate '{lacking[0]}'")
        values = {name: quantity.compute(source) if quantity else places[name]
                  for name, quantity in used.items()}
        return np.array(np.broadcast_to(formula(values), places["t"].shape))

    return Quantity(formula.text, formula.text, compute, is_builtin=False)


def lookup(text: str, *sources: Source) -> Quantity:
    """It has one meaning for all the sources."""
    own = own_quantities(dict.fromkeys(name for source in sources for name in source.records))
    for name in set(re.findall(NAME, text.lower())) & own.keys() & QUANTITIES.keys():
        if other := next((source for source in sources
                          if name not in own_quantities(source.records)), None):
            raise MissingField(f"'{name}' is a run's own quantity in some of these files, but not "
                               f"in {other}; {name}{BUILTIN} is the package's in all")
    return _named(text.strip().lower(), own) or _formula(
        text, own, dict.fromkeys(name for source in sources for name in source.variables))
