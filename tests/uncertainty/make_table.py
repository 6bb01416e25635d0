"""Prints table.txt: generated programs, each with its value and its standard deviation.

The answers are those of the uncertainties package. Usage: make_table.py [COUNT [SEED]]
"""

import math
import operator
import random
import sys
from collections.abc import Callable
from typing import Any

from uncertainties import ufloat, umath

NAMED_ALIKE = """sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh exp expm1 log log10
log1p sqrt erf erfc"""
UNARY: dict[str, Callable[[Any], Any]] = {
    name: getattr(umath, name) for name in NAMED_ALIKE.split()
} | {"neg": operator.neg, "sqr": lambda x: x * x, "inv": lambda x: 1 / x, "r2d": umath.degrees}
BINARY: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "sub": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": umath.pow,
    "hypot": umath.hypot,
    "atan2": umath.atan2,
}


def expression(rng: random.Random, names: dict[str, Any], depth: int) -> tuple[str, Any]:
    if depth == 0:
        name = rng.choice([*names, *names, "2", "0.7"])
        return name, names.get(name) or float(name)
    left, x = expression(rng, names, depth - 1)
    if rng.random() < 0.45:
        word = rng.choice(list(UNARY))
        text, result = f"{left} {word}", UNARY[word](x)
    else:
        right, y = expression(rng, names, rng.randrange(depth))
        word = rng.choice(list(BINARY))
        text, result = f"{left} {right} {word}", BINARY[word](x, y)
    # Doubles lose their digits at extremes, and beside the ends of a domain.
    size = abs(getattr(result, "nominal_value", result))
    if not 1e-4 < size < 1e4 or abs(size - 1) < 1e-4:
        raise ValueError
    return text, result


def case(rng: random.Random) -> str:
    names, prelude = {}, ""
    for name in "abc":
        value, sigma = rng.randrange(10, 400), rng.randrange(1, 30)
        names[name] = ufloat(value / 100, sigma / 100)
        prelude += f"{value / 100:.2f}({sigma}) ={name} "
    text, result = expression(rng, names, rng.randrange(1, 6))
    if not math.isfinite(result.std_dev) or result.std_dev < 1e-6:
        raise ValueError
    return f"{prelude}{text}\t{result.nominal_value:.12g}\t{result.std_dev:.12g}"


def main(count: int = 300, seed: int = 1) -> None:
    rng = random.Random(seed)
    while count > 0:
        try:
            print(case(rng))
            count -= 1
        except (ArithmeticError, AttributeError, TypeError, ValueError):
            continue


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
