"""Numbers for reading: a few significant digits, no round-off, decimal points in line."""

import re
from collections.abc import Sequence

import numpy as np

from fem_cli.arrays import Floats
from fem_cli.tables import Column


def denoised(column: Column) -> Floats:
    return np.where(abs(column.values) <= column.noise, 0, column.values)


def readable(value: float, digits: int = 5) -> str:
    if isinstance(value, int | np.integer):
        return str(value)
    rounded = float(f"{value:.{digits}g}")
    if rounded and not 1e-4 <= abs(rounded) < 1e9:
        return np.format_float_scientific(rounded, trim="-", exp_digits=2)
    return np.format_float_positional(rounded + 0.0, trim="-")


def aligned(numbers: Sequence[str]) -> list[str]:
    """Padded to one width, with the decimal points in line."""
    heads = [len(re.split("[.e]", number)[0]) for number in numbers]
    widest = max(heads, default=0)
    return [" " * (widest - head) + number for number, head in zip(numbers, heads, strict=True)]
