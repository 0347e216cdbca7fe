"""A picture of points of light, seen through a Gaussian beam. It keeps their total flux."""

import math
from collections.abc import Sequence

import numpy as np

from ..errors import InputError
from ..quantities import Array

FWHM = math.sqrt(8 * math.log(2))  # of a Gaussian, in standard deviations
PIXELS_IN_A_BEAM = 3
# Points are first shared among the nodes of a finer grid. On the pixels themselves, the two
# lattices would beat, and leave stripes that no blur removes.
NODES_IN_A_PIXEL = 4
REACH = 5  # of the beam, in standard deviations
MOST_PIXELS = 1500  # along a side


class Sky:
    def __init__(self, spans: Sequence[tuple[float, float]], beam: float, layers: int) -> None:
        """`spans` bound the points along the picture's two axes."""
        self.blur, self._pixel = beam / FWHM, beam / PIXELS_IN_A_BEAM
        self._step = self._pixel / NODES_IN_A_PIXEL
        if not (pixels := max(high - low for low, high in spans) / self._pixel) <= MOST_PIXELS:
            raise InputError(f"a beam of {beam:g} would need {pixels:.3g} pixels along a side. "
                             "Choose a wider one, or emitters that are 0 outside the part that you "
                             "want to see")
        self.centres = [self._lattice(span, REACH * self.blur, self._pixel) for span in spans]
        self._nodes = [self._lattice(span, self._step, self._step) for span in spans]
        self._sums = np.zeros((layers, len(self._nodes[0]) * len(self._nodes[1])))
        self._waiting: list[Array] = []  # x, y and the fluxes of points that are not in the sums
        self._count = 0

    @staticmethod
    def _lattice(span: tuple[float, float], margin: float, step: float) -> Array:
        """It holds the origin's multiples, so a symmetric source has a symmetric picture."""
        return step * np.arange(math.floor((span[0] - margin) / step),
                                math.ceil((span[1] + margin) / step) + 1, dtype=float)

    def add(self, x: Array, y: Array, fluxes: Sequence[Array]) -> None:
        """One flux for each layer. All arrays broadcast to one shape."""
        self._waiting.append(np.reshape(np.broadcast_arrays(x, y, *fluxes), (2 + len(fluxes), -1)))
        self._count += self._waiting[-1].shape[1]
        # Each deposit passes over all nodes, so it must be worth that.
        if self._count > self._sums.shape[1] / 4:
            self._deposit()

    def _deposit(self) -> None:
        x, y, *fluxes = np.concatenate(self._waiting, axis=1)
        self._waiting, self._count = [], 0
        across, upwards = ((place - nodes[0]) / self._step
                           for place, nodes in zip((x, y), self._nodes))
        left, below = across.astype(np.intp), upwards.astype(np.intp)
        right, above = across - left, upwards - below
        column = len(self._nodes[1])
        node = left * column + below
        first = int(node.min())
        node -= first
        for offset, share in [(0, (1 - right) * (1 - above)), (1, (1 - right) * above),
                              (column, right * (1 - above)), (column + 1, right * above)]:
            for sums, flux in zip(self._sums, fluxes):
                part = np.bincount(node, share * flux)
                sums[first + offset:first + offset + len(part)] += part

    def intensities(self) -> Array:
        """The flux for each unit of area: [layer, x, y]."""
        if self._waiting:
            self._deposit()
        pictures = self._sums.reshape(-1, *map(len, self._nodes))
        for centres, nodes in zip(self.centres, self._nodes):
            pictures = self._blurred(pictures, nodes, centres)
        return pictures

    def _blurred(self, pictures: Array, nodes: Array, centres: Array) -> Array:
        """From [layer, node, other axis] to [layer, other axis, pixel]."""
        offsets = (centres[:, None] - nodes) / self.blur
        near = np.abs(offsets) < REACH
        weights = near * np.exp(-offsets ** 2 / 2)
        weights /= weights.sum(axis=0) * self._pixel
        return np.stack([own[band] @ pictures[:, band] for own, band in zip(weights, near)], -1)
