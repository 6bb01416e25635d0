"""Writes table.txt: every RADS keyword on numbers, arrays and NaN, by NumPy and astropy.

Run it as `python3 tests/rads/make_table.py`. Each line is a program, a tab and the stack that it
leaves.
"""

import warnings
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from astropy.convolution import Box1DKernel, Gaussian1DKernel, convolve
from numpy.typing import NDArray

Values = NDArray[np.float64]
Keywords = dict[str, Callable[..., Any]]
NAN = np.nan


def timestamp(seconds: float) -> float:
    if np.isnan(seconds):
        return NAN
    moment = datetime(1985, 1, 1) + timedelta(seconds=float(np.floor(seconds)))
    return float(moment.strftime("%y%m%d%H%M%S")) + seconds % 1


def on_integers(function: Callable[[int, int], int]) -> Callable[..., Any]:
    return np.vectorize(lambda x, y: NAN if np.isnan(x + y) else float(function(int(x), int(y))))


def slopes(x: Values, y: Values) -> Values:
    x, y = np.broadcast_arrays(x, y)
    result = np.full(x.shape, NAN)
    if x.ndim > 0:
        result[..., 1:-1] = (x[..., 2:] - x[..., :-2]) / (y[..., 2:] - y[..., :-2])
    return result


def smooth(x: Values, y: Values, z: Values, gauss: bool) -> Any:
    if x.ndim == 0:
        return x
    if y.ndim == 0:
        kernel = Gaussian1DKernel(float(z)) if gauss else Box1DKernel(int(z))
        return np.apply_along_axis(convolve, int(y), x, kernel, "extend", preserve_nan=True)
    distance = np.abs(y[:, None] - y[None, :])
    weights = np.exp(-0.5 * (distance / z) ** 2) if gauss else distance <= z / 2
    return np.nansum(weights * x, axis=1) / np.sum(weights * ~np.isnan(x), axis=1)


UNARY: Keywords = {
    "POP": lambda x: (),
    "DUP": lambda x: (x, x),
    "NEG": np.negative,
    "ABS": np.abs,
    "INV": np.reciprocal,
    "SQRT": np.sqrt,
    "SQR": np.square,
    "EXP": np.exp,
    "LOG": np.log,
    "LOG10": np.log10,
    "SIN": np.sin,
    "COS": np.cos,
    "TAN": np.tan,
    "SIND": lambda x: np.sin(np.radians(x)),
    "COSD": lambda x: np.cos(np.radians(x)),
    "TAND": lambda x: np.tan(np.radians(x)),
    "SINH": np.sinh,
    "COSH": np.cosh,
    "TANH": np.tanh,
    "ASIN": np.arcsin,
    "ACOS": np.arccos,
    "ATAN": np.arctan,
    "ASIND": lambda x: np.degrees(np.arcsin(x)),
    "ACOSD": lambda x: np.degrees(np.arccos(x)),
    "ATAND": lambda x: np.degrees(np.arctan(x)),
    "ASINH": np.arcsinh,
    "ACOSH": np.arccosh,
    "ATANH": np.arctanh,
    "ISNAN": np.isnan,
    "ISAN": lambda x: ~np.isnan(x),
    "RINT": np.rint,
    "NINT": lambda x: np.sign(x) * np.floor(np.abs(x) + 0.5),
    "CEIL": np.ceil,
    "CEILING": np.ceil,
    "FLOOR": np.floor,
    "D2R": np.radians,
    "R2D": np.degrees,
    "YMDHMS": np.vectorize(timestamp),
    "SUM": lambda x: np.nancumsum(np.atleast_1d(x), axis=-1).reshape(x.shape),
    "DIF": lambda x: np.diff(np.atleast_1d(x), prepend=NAN),
}
BINARY: Keywords = {
    "EXCH": lambda x, y: (y, x),
    "SUB": np.subtract,
    "ADD": np.add,
    "MUL": np.multiply,
    "DIV": np.divide,
    "POW": np.power,
    "FMOD": np.fmod,
    "MIN": np.minimum,
    "MAX": np.maximum,
    "ATAN2": np.arctan2,
    "HYPOT": np.hypot,
    "R2": lambda x, y: x * x + y * y,
    "EQ": np.equal,
    "NE": np.not_equal,
    "LT": np.less,
    "LE": np.less_equal,
    "GT": np.greater,
    "GE": np.greater_equal,
    "NAN": lambda x, y: np.where(x == y, NAN, x),
    "AND": lambda x, y: np.where(np.isnan(x), y, x),
    "OR": lambda x, y: np.where(np.isnan(y), NAN, x),
    "AVG": lambda x, y: np.nanmean(np.broadcast_arrays(x, y), axis=0),
    "DXDY": slopes,
}
BITS: Keywords = {
    "IAND": on_integers(lambda x, y: x & y),
    "IOR": on_integers(lambda x, y: x | y),
    "BTEST": on_integers(lambda x, y: x >> y & 1),
}
FILTERS: Keywords = {
    "BOXCAR": lambda x, y, z: smooth(x, y, z, gauss=False),
    "GAUSS": lambda x, y, z: smooth(x, y, z, gauss=True),
}

ROW = [-2.5, 0, 0.5, NAN, 1, 3.5]
GRID = [[1, 2, NAN, 4, 8, 0], [0.25, -1, 3, 9, 2, 2], [7, 5, 6, 1, -3, 2.5]]
PLACES = [0, 1, 1.5, 4, 5, 9]
Operands = list[tuple[Any, ...]]
GROUPS: list[tuple[Keywords, Operands]] = [
    ({"PI": lambda: np.pi, "E": lambda: np.e}, [()]),
    (UNARY, [(0.75,), (2,), (NAN,), (ROW,), (GRID,)]),
    ({"YMDHMS": UNARY["YMDHMS"]}, [([478483200, 1e9 + 0.25, -1, 3.7e9],)]),
    (BINARY, [(7, 2), (2, 2), (NAN, 2), (2, NAN), (ROW, 0.5), (3, ROW), (GRID, ROW)]),
    (BITS, [(12, 2), (NAN, 1), ([5, -6, NAN, 255], [0, 1, 2, 7])]),
    (
        {"INRANGE": lambda x, y, z: (y <= x) & (x <= z)},
        [(2, 1, 2), (0, 1, 2), (NAN, 1, 2), (1, NAN, 2), (GRID, ROW, 4)],
    ),
    (FILTERS, [(5, 0, 3), (NAN, 0, 3), *product([ROW], [0, PLACES, PLACES[::-1]], [1, 2, 3, 9])]),
    (FILTERS, [*product([GRID], [0, 1], [2, 3, 4])]),
    ({"GAUSS": FILTERS["GAUSS"]}, [*product([ROW], [0, PLACES], [0.3, 0.7, 1.2])]),
]


def literal(values: Any) -> str:
    if np.ndim(values) == 0:
        return repr(float(values)).removesuffix(".0")
    return "[" + " ".join(map(literal, values)) + "]"


def lines() -> Iterator[str]:
    for keywords, cases in GROUPS:
        for (keyword, function), operands in product(keywords.items(), cases):
            result = function(*(np.array(operand, dtype=float) for operand in operands))
            stack = result if isinstance(result, tuple) else (result,)
            program = " ".join([*map(literal, operands), keyword])
            yield f"{program}\t{' '.join(map(literal, stack))}\n"


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    Path(__file__).with_name("table.txt").write_text("".join(lines()))
