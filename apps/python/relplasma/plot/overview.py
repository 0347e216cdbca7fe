"""Chooses the quantities of the overview: the usual ones, unless they are flat or not stored."""

from collections.abc import Sequence

import numpy as np

from .. import quantities
from ..errors import MissingField
from ..quantities import Array
from ..rotator import rotator_of
from ..snapshot import Snapshot

# Below this share of a quantity's natural size, a variation is rounding.
FLAT = 1e-9
SINGLES = ("rho", "rho_ion", "rho_electron", "p", "p_ion", "p_electron", "lorentz_ion",
           "lorentz_electron")
RECONNECTING = ("harris", "gem", "current_sheet")


def _plasma(snapshot: Snapshot, name: str) -> Array:
    """The values outside the bodies, unless a body covers all."""
    body = snapshot.in_body()
    return snapshot.builtin[name][~body | body.all()]


def _variations(snapshots: Sequence[Snapshot]) -> dict[str, float]:
    """Of each quantity that all snapshots can give, as a share of its natural size."""
    speeds = [f"v{axis}{whose}" for whose in ("", "_ion", "_electron") for axis in "xyz"]
    fields = [field + axis for field in "be" for axis in ["", *"xyz"]]
    families = [[name] for name in SINGLES] + [speeds, fields]
    stored = [quantities.find(name).name for name in snapshots[0].records
              if name.startswith("J/") or name in ("charge", "gauss_error", "e_dot_b")]
    found = {}
    for family in families + [[name] for name in stored]:
        spreads, size = {}, 0.0
        for name in family:
            try:
                arrays = [_plasma(snapshot, name) for snapshot in snapshots]
            except MissingField:
                continue
            spreads[name] = max(float(np.ptp(values)) for values in arrays)
            size = max(size, *(float(np.abs(values).max()) for values in arrays))
        if family is speeds:  # in a plasma at rest the speeds themselves are rounding
            size = max(size, 1e-4)
        found.update({name: spread / (size or 1) for name, spread in spreads.items()})
    return found


def _currents(snapshots: Sequence[Snapshot], enough: float = 0.05) -> list[str]:
    """The component to show: that along x if it has `enough` of the strongest, or else that one."""
    try:
        sizes = {name: max(float(np.abs(_plasma(s, name)).max()) for s in snapshots)
                 for name in ("jx", "jy", "jz")}
    except MissingField:  # not stored, or lost in single precision
        return []
    strongest = max(sizes, key=sizes.__getitem__)
    return ["jx" if sizes["jx"] > enough * sizes[strongest] else strongest]


def _meridional(snapshots: Sequence[Snapshot], usual: Sequence[str]) -> list[str]:
    """Around an axis, the current and the magnetisation come first, if there is a field."""
    try:
        if not all(_plasma(snapshot, "sigma").max() > FLAT for snapshot in snapshots):
            return list(usual)
    except MissingField:
        return list(usual)
    rest = [name for name in usual if not name.startswith(("b", "p"))]
    twist = ["bz"] if all(map(_is_twisted, snapshots)) else []
    return list(dict.fromkeys([*twist, *_currents(snapshots), "sigma", *rest, *usual]))[:4]


def _is_twisted(snapshot: Snapshot) -> bool:
    """Whether a star has a toroidal field, though most of it turns too slowly to drive a wind."""
    if snapshot.boundaries("x")[0] != "star" or "E/y" not in snapshot.records:
        return False
    surface = snapshot.slice("x", snapshot.edges("x")[0])
    # E is the spin times Br and the distance from the axis. Light cylinders beyond the mesh:
    slow = (np.abs(surface.builtin["ey"]) * snapshot.edges("x")[-1]
            < np.abs(surface.builtin["bx"]) * surface.metric().scale_z)
    return bool(slow.mean() > 0.5
                and np.abs(snapshot.builtin["bz"]).max() > FLAT * snapshot.builtin["b"].max())


def _has_a_sheet(snapshot: Snapshot) -> bool:
    """Whether the problem is one of reconnection, or most of a map's field lies along one of its
    axes and reverses across the other."""
    if snapshot.problem.get("name") in RECONNECTING:
        return True
    if len(snapshot.axes) != 2 or snapshot.mesh.is_curved or not all(
            f"B/{axis}" in snapshot.records for axis in snapshot.axes):
        return False
    field = [snapshot.builtin[f"b{axis}"] * ~snapshot.in_body() for axis in snapshot.axes]
    strength = np.sqrt(np.mean(field[0] ** 2 + field[1] ** 2))
    profiles = [part.mean(axis=n) for n, part in enumerate(field)]
    return any(min(profile.max(), -profile.min(), np.sqrt(np.mean(profile ** 2))) > 0.85 * strength
               for profile in profiles)


def _with_current(snapshots: Sequence[Snapshot], usual: Sequence[str]) -> list[str]:
    panels = 6 if len(snapshots[0].axes) == 1 else 4
    return list(dict.fromkeys([*_currents(snapshots, 1), *usual]))[:panels]


def overview(snapshots: Sequence[Snapshot]) -> list[str]:
    """Six quantities for profiles and four for maps, or fewer if no more vary; then the tracers."""
    first = snapshots[0]
    has_axis = len(first.axes) == 2 and any("axis" in first.boundaries(a) for a in first.axes)
    if len(first.axes) == 3:  # a pulsar's two planes
        return ["r2j"] if _currents(snapshots) else _varying(snapshots)[-1:] or _others(first)[:1]
    usual = _varying(snapshots)
    if has_axis:
        usual = _meridional(snapshots, usual)
    elif len(first.axes) == 2 and rotator_of(first) and _currents(snapshots):
        usual = ["r2j", *usual[:3]]
    elif any(map(_has_a_sheet, snapshots)):
        usual = _with_current(snapshots, usual)
    tracers = [name for name in first.records if quantities.TRACER.fullmatch(name)
               and all(name in snapshot.records for snapshot in snapshots)]
    return usual + tracers or _others(first)


def _others(snapshot: Snapshot) -> list[str]:
    """For a file that has none of the usual quantities."""
    return [name for name in snapshot.records if name != "body"][:4]


def _varying(snapshots: Sequence[Snapshot]) -> list[str]:
    axes = snapshots[0].axes
    magnetic, electric = ([field + axis for axis in "xyz"] for field in "be")
    speeds = [f"v{axis}{whose}" for whose in ("", "_ion", "_electron") for axis in "xyz"]
    # Each panel has its usual quantity first, and then those that may take its place.
    if len(axes) == 1:
        along, second, third = ("xyz"[("xyz".index(axes[0]) + i) % 3] for i in range(3))
        panels = [SINGLES[:3], SINGLES[3:6], (f"v{along}", *speeds), SINGLES[6:],
                  (f"b{second}", *magnetic), (f"e{third}", *electric)]
    else:
        panels = [SINGLES[:3], SINGLES[3:6], (*SINGLES[6:], *speeds), ("b", *magnetic, *electric)]
    variation = _variations(snapshots)
    varying = [name for name in variation if variation[name] > FLAT]
    if not varying:
        usual = [panel[0] for panel in panels if panel[0] in variation]
        return usual or list(variation)[:len(panels)]

    chosen = []
    for panel in panels:
        if candidates := [name for name in panel if name in varying]:
            strongest = max(candidates, key=variation.__getitem__)
            holds = variation.get(panel[0], 0) > max(FLAT, 0.05 * variation[strongest])
            chosen.append(panel[0] if holds else strongest)
    spare = [name for name in varying if name not in chosen and name not in ("b", "e")]
    # The fields first, as the fluids have had their panels.
    spare.sort(key=lambda name: (name not in magnetic + electric, -variation[name]))
    return (chosen + spare)[:len(panels)]
