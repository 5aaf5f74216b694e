"""Names for the kinds of column."""

import numpy as np
from numpy.typing import NDArray

Scores = NDArray[np.float64]
Mask = NDArray[np.bool_]
Integers = NDArray[np.int64]
