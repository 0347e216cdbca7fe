"""Optically thin synchrotron light, as a distant observer sees it."""

import math
import numbers
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError, MissingField, RunWarning, unknown
from ..mesh import AXES
from ..quantities import SPECIES, Array, Mask
from ..rotator import rotator_of
from ..rounding import TOLERANCE
from ..snapshot import Snapshot
from .pieces import Cells, Reflection, reflections, require_a_solid
from .sky import Sky

CELLS_IN_A_BEAM = 1.5
BEAMS_IN_A_MAP = (16, 120)  # the fewest and the most, by default


@dataclass(frozen=True, eq=False, repr=False)
class SynchrotronMap:
    """The Stokes parameters `i`, `q` and `u`, indexed [x, y] on the sky.

    x runs along the projected axis, and y a quarter turn anticlockwise from it, as the observer
    sees them. Q > 0 is an electric vector along x, and U > 0 one along x = y.
    """

    x: Array
    y: Array
    i: Array
    q: Array
    u: Array
    beam: float  # the full width at half maximum of the Gaussian that the map is blurred with
    inclination: float
    azimuth: float
    spectral_index: float
    time: float

    def __repr__(self) -> str:
        return (f"<SynchrotronMap: {len(self.x)} x {len(self.y)} pixels, "
                f"{self.inclination:g} degrees from the axis>")

    @property
    def flux(self) -> Array:
        """I, Q and U, integrated over the sky."""
        area = (self.x[1] - self.x[0]) * (self.y[1] - self.y[0])
        return np.array([area * part.sum() for part in (self.i, self.q, self.u)])

    @property
    def degree(self) -> Array:
        """Of linear polarisation, from 0 to 1; nan where there is no light."""
        degree: Array = np.hypot(self.q, self.u) / np.where(self.i > 0, self.i, np.nan)
        return degree

    @property
    def angle(self) -> Array:
        """Of the electric vector from x towards y, from -90 to 90 degrees; nan without light."""
        return np.where(self.i > 0, np.degrees(np.arctan2(self.u, self.q)) / 2, np.nan)


def greatest_degree(spectral_index: float) -> float:
    """Of polarisation, which a uniform field gives."""
    return (spectral_index + 1) / (spectral_index + 5 / 3)


def _dot(one: Any, other: Any) -> Any:
    return one[0] * other[0] + one[1] * other[1] + one[2] * other[2]


def _emissivities(state: Array, sky_axes: Sequence[Any], handedness: float,
                  index: float) -> list[Array]:
    """I, Q and U for each unit of the mesh's volume. `sky_axes` are x, y and n, to the observer."""
    emitters, lorentz, velocity, e, b = state[0], state[1], state[2:5], state[5:8], state[8:]
    x, y, n = sky_axes
    doppler = 1 / (lorentz * (1 - _dot(velocity, n)))
    # The light comes from electrons that fly along n, and its electric vector lies along the force
    # across their path, E + n × B. That holds in every frame, and ω |force| is the same in all, so
    # doppler |force| is the comoving B' sin θ'. Aberration and the angle's swing are thus included.
    force_x = _dot(e, x) - handedness * _dot(b, y)
    force_y = _dot(e, y) + handedness * _dot(b, x)
    square = force_x ** 2 + force_y ** 2
    # doppler^(2 + α) for a steady flow; a blob that is followed in time has one power more.
    total = emitters * doppler * (doppler ** 4 * square) ** ((1 + index) / 2)
    polarised = greatest_degree(index) * total / np.where(square > 0, square, 1)
    return [total, polarised * (force_x ** 2 - force_y ** 2), polarised * 2 * force_x * force_y]


def _sky_axes(snapshot: Snapshot, inclination: float, azimuth: float, axis: str | None) -> Array:
    """The sky's x and y and the direction to the observer, as Cartesian rows."""
    if snapshot.mesh.is_curved:
        if axis is not None:
            raise InputError(f"'{snapshot.path}' has its own axis of symmetry, so give no axis")
        axis = "z"
    elif axis is None:
        axis = "z" if rotator_of(snapshot) else "x"
    if axis not in AXES:
        raise InputError(f"the axis is {axis!r}, and must be 'x', 'y' or 'z'")
    cos, sin = math.cos(math.radians(inclination)), math.sin(math.radians(inclination))
    c, s = math.cos(math.radians(azimuth)), math.sin(math.radians(azimuth))
    about_z = np.array([[-cos * c, -cos * s, sin], [s, -c, 0], [sin * c, sin * s, cos]])
    return np.roll(about_z, AXES.index(axis) + 1, axis=1)


def _emitters(snapshot: Snapshot, given: str | ArrayLike) -> Array:
    name = f"'{given}'" if isinstance(given, str) else "given"
    values = snapshot[given] if isinstance(given, str) else np.asarray(given)
    if values.dtype.kind not in "fiub" or values.shape not in ((), snapshot.mesh.shape):
        raise InputError("emitters must be a quantity, a formula, or real numbers in the mesh's "
                         f"shape {snapshot.mesh.shape}, not {values.dtype} of shape {values.shape}")
    values = np.where(snapshot.in_body(), 0.0, values)
    if count := np.count_nonzero(~np.isfinite(values)):
        raise InputError(f"the emitters {name} are not finite in {count} cell(s)")
    if values.min() < -1e-6 * values.max():  # less may be rounding, as in 1 - tracer
        raise InputError(f"the emitters {name} are a density, but fall to {values.min():.3g}")
    return np.maximum(values, 0)


def _shining_fluids(snapshot: Snapshot, species: str | None) -> Sequence[str]:
    """In a pair plasma the ions are positrons. Without them, a current would beam the light."""
    if species is None:
        ratios = snapshot.physics.charge_to_mass
        species = "both" if math.isclose(ratios["ion"], -ratios["electron"]) else "electron"
    if species not in (*SPECIES, "both"):
        raise unknown("species", str(species), (*SPECIES, "both"))
    return SPECIES if species == "both" else [species]


def _state(snapshot: Snapshot, species: str, emitters: Array, chosen: Mask, index: float) -> Array:
    """As _emissivities() takes it: [variable, cell]."""
    names = [f"lorentz_{species}", *(f"{vector}/{axis}" for vector in (f"v_{species}", "e", "b")
                                     for axis in AXES)]
    state = np.array([emitters[chosen], *(snapshot.builtin[name][chosen] for name in names)])
    if not np.isfinite(state).all():
        raise InputError(f"'{snapshot.path}' has velocities or fields that are not finite")
    if 2 * (3 + 2 * index) * snapshot.rounding * state[1].max() ** 2 > TOLERANCE:
        raise MissingField(f"at a Lorentz factor of {state[1].max():.3g}, single precision may "
                           f"change the Doppler boost by over {TOLERANCE:.0%}. Run with "
                           "output.precision = double")
    return state


def _warn_of_narrow_beams(snapshot: Snapshot, state: Array, shining: Mask) -> None:
    """A cell shines within 1/Γ of its velocity. If the flow turns by more from cell to cell, the
    observer may look between the beams."""
    u = np.zeros((*shining.shape, 3))
    u[shining] = (state[1] * state[2:5]).T
    gaps = np.zeros(shining.shape, bool)
    for axis in range(shining.ndim):
        rows, marks = np.moveaxis(u, axis, 0), np.moveaxis(gaps, axis, 0)
        squares = (rows ** 2).sum(-1)
        marks[1:] |= ((np.cross(rows[1:], rows[:-1]) ** 2).sum(-1)
                      > np.maximum(squares[1:], squares[:-1]))
    weights = state[0] * snapshot.volumes()[shining]
    if (missed := weights[gaps[shining]].sum()) > 0.1 * weights.sum():
        warnings.warn(
            f"for {missed / weights.sum():.0%} of the emitters, the flow turns by more than 1/Γ "
            "from one cell to the next. The map may miss the cones of their light, and be several "
            "times too faint or too bright; take more cells", RunWarning)


def _check_numbers(inclination: float, azimuth: float, index: float, beam: float | None) -> None:
    for name, value in {"inclination": inclination, "azimuth": azimuth, "spectral index": index,
                        "beam": 1 if beam is None else beam}.items():
        if not (isinstance(value, numbers.Real) and math.isfinite(value)):
            raise InputError(f"the {name} is {value!r}, and must be a finite number")
    if not 0 <= inclination <= 180:
        raise InputError(f"the inclination is {inclination:g}, and must be from 0 to 180 degrees")
    if not -1 / 3 < index <= 10:
        raise InputError(f"the spectral index is {index:g}, and must be above -1/3 and at most 10. "
                         "It is the α of a flux that falls as ν^-α")
    if beam is not None and beam <= 0:
        raise InputError(f"the beam is {beam:g}, and must be a length above 0")


def _span(cells: Cells, images: Sequence[Reflection], direction: Array) -> tuple[float, float]:
    ends = [end + float(image.shift @ direction)
            for image in images for end in cells.span(image.signs * direction)]
    return min(ends), max(ends)


def _usual_beam(cells: Cells, images: Sequence[Reflection]) -> float:
    """It hides the typical cell, and is the same from every direction."""
    size = max(np.ptp(_span(cells, images, direction)) for direction in np.eye(3))
    beam = np.clip(CELLS_IN_A_BEAM * np.median(cells.sides.max(axis=0)),
                   size / BEAMS_IN_A_MAP[1], size / BEAMS_IN_A_MAP[0])
    return float(f"{beam:.2g}")


def synchrotron(snapshot: Snapshot, inclination: float, azimuth: float = 0, *,
                emitters: str | ArrayLike = "p_electron", spectral_index: float = 0.7,
                beam: float | None = None, axis: str | None = None, species: str | None = None,
                mirrors: bool = True) -> SynchrotronMap:
    """The map of a steady flow, seen from `inclination` degrees off the axis and `azimuth` degrees
    around it. On a Cartesian mesh `axis` is "x" by default, and "z" for a pulsar.

    The emissivity is emitters δ^(2 + α) (B' sin θ')^(1 + α), with α = `spectral_index`. `emitters`
    is a quantity, a formula or an array. They move with the fluid of `species`: by default
    "electron", and in a pair plasma "both", which have half each. `beam` is the full width at half
    maximum of the blur. With `mirrors`, the run's mirror images shine too.

    There is no absorption, Faraday rotation, light travel time or ageing, and no absolute unit.
    """
    _check_numbers(inclination, azimuth, spectral_index, beam)
    require_a_solid(snapshot)
    sky_axes = _sky_axes(snapshot, inclination, azimuth, axis)
    density = _emitters(snapshot, emitters)
    shining = density > 0 if density.any() else np.ones(density.shape, bool)
    fluids = _shining_fluids(snapshot, species)
    states = np.array([_state(snapshot, name, density / len(fluids), shining, spectral_index)
                       for name in fluids])
    _warn_of_narrow_beams(snapshot, states[0], shining)
    four_velocity = np.abs(states[:, 1:2] * states[:, 2:5]).max(axis=0)
    cells, images = Cells(snapshot, shining), reflections(snapshot)[:None if mirrors else 1]
    beam = beam or _usual_beam(cells, images)
    sky = Sky([_span(cells, images, direction) for direction in sky_axes[:2]], beam, layers=3)
    for pieces in cells.pieces(sky.blur, four_velocity) if density.any() else ():
        own = states[:, :, pieces.cells, None, None, None]
        for signs, shift in images:  # an image is the mesh itself, seen by a reflected observer
            local = [pieces.components(signs * direction) for direction in sky_axes]
            x, y = (pieces.distance(local[n]) + shift @ sky_axes[n] for n in (0, 1))
            lights = [_emissivities(state, local, signs.prod(), spectral_index) for state in own]
            sky.add(x, y, [pieces.volume * sum(parts) for parts in zip(*lights)])
    stokes = sky.intensities()
    # Where a tracer's tail underflows, Q and U have lost the digits that keep them below I.
    i, q, u = np.where(stokes[0] < np.finfo(float).tiny / np.finfo(float).eps, 0.0, stokes)
    return SynchrotronMap(sky.centres[0], sky.centres[1], i, q, u, beam, inclination, azimuth,
                          spectral_index, snapshot.time)
