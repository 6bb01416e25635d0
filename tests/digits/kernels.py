"""Writes kernels.txt: Arb's values for the double-double kernels.

Usage: python3 tests/digits/kernels.py > tests/digits/kernels.txt
"""

import math
import operator
import random
from collections.abc import Callable

from flint import arb, ctx

# Where the reduced argument of each series is largest, or the way to reduce it changes.
EDGES: dict[str, list[float]] = {
    "exp": [math.log(2) * (k + 0.5) for k in (-300, -2, -1, 0, 1, 7, 300)],
    "log": [math.sqrt(2) * 2.0**k for k in (-200, -1, 0, 1, 200)] + [0.999, 1.001],
    "sin": [math.pi / 4 * k for k in (-3, 1, 3, 5, 7, 1001, 10**7 + 1)],
    "cos": [math.pi / 4 * k for k in (-3, 1, 3, 5, 7, 1001, 10**7 + 1)],
    "atan": [0.17, 0.34375, 0.53, 0.75, 1.0, 1 / 0.53, 1 / 0.17, -0.53, 1e30, 1e-30],
}

FUNCTIONS: dict[str, Callable[[arb, arb], arb]] = {
    "add": operator.add,
    "mul": operator.mul,
    "div": operator.truediv,
    "pow": operator.pow,
    "sqrt": lambda x, _: x.sqrt(),
    "exp": lambda x, _: x.exp(),
    "log": lambda x, _: x.log(),
    "sin": lambda x, _: x.sin(),
    "cos": lambda x, _: x.cos(),
    "atan": lambda x, _: x.atan(),
}


def parts(value: arb) -> list[float]:
    """Three doubles whose sum is the value, to 150 bits."""
    found = []
    for _ in range(3):
        found.append(float(value.mid()))
        value -= arb(found[-1])
    return found


def main() -> None:
    ctx.prec = 400
    draw = random.Random(1)
    print("# From kernels.py: a function, two arguments, and three doubles that sum to its value.")
    for name, function in FUNCTIONS.items():
        near = [edge * (1 + step) for edge in EDGES.get(name, []) for step in (-1e-9, 0, 1e-9)]
        for x in near + [draw.random() * 10 ** draw.uniform(-3, 2) for _ in range(45)]:
            y = draw.uniform(-9, 9)
            print(name, x, y, *parts(function(arb(x), arb(y))))


if __name__ == "__main__":
    main()
