"""Names in figures, in the terms of a snapshot's geometry."""

import textwrap

from ..quantities import Quantity
from ..snapshot import Snapshot
from .canvas import literal

SYMBOLS = {"theta": "θ", "phi": "φ"}


def coordinate(snapshot: Snapshot, axis: str) -> str:
    name = snapshot.mesh.names[axis]
    return literal(SYMBOLS.get(name, name))


def title(quantity: Quantity, snapshot: Snapshot) -> str:
    """A vector's component takes the name of its coordinate."""
    if not quantity.is_builtin:
        return textwrap.fill(quantity.title, 48)
    stem, axis = quantity.title[:-1], quantity.title[-1]
    if not quantity.signed or axis not in "xyz" or stem[-1] not in "BEJSuv":
        return quantity.title
    name = coordinate(snapshot, axis)
    return stem + (name if len(name) == 1 else f" along {name}")


def cuts(snapshot: Snapshot) -> list[str]:
    return [f"{coordinate(snapshot, axis)} = {snapshot.coordinates(axis)[index]:.4g}"
            for axis, index in snapshot.cuts.items()]
