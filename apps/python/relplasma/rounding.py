"""Guards what is derived by cancellation from records in single precision."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .errors import MissingField

SINGLE = 2.0 ** -24  # the relative error of a stored float
TOLERANCE = 0.01


class Estimate(NamedTuple):
    value: NDArray[np.float64]
    error: NDArray[np.float64] | float = 0.0  # a bound on what the records' rounding does to it

    def checked(self, title: str, remedy: str) -> NDArray[np.float64]:
        """The value, unless the error may reach a hundredth of its greatest size."""
        error = float(np.max(self.error))
        if error != 0 and not error <= TOLERANCE * np.abs(self.value).max() < np.inf:
            raise MissingField(f"{title} can't be derived from these records: in single precision "
                               f"their rounding may change it by {error:.2g}, which is over "
                               f"{TOLERANCE:.0%} of its size. Run with {remedy}")
        return self.value


def magnitude(components: list[Estimate]) -> Estimate:
    return Estimate(np.sqrt(sum(part.value ** 2 for part in components)),
                    np.sqrt(sum(part.error ** 2 for part in components)))
