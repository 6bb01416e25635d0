"""Writes table.txt: true values of every function, by mpmath, at exact arguments.

Run it as `python3 tests/accuracy/make_table.py`. The arguments are seeded, so the table changes
only when this file does. Each line is a program, a tab, its value, a tab and the size that the
error is measured against: the value itself, or an envelope beside a function's zeros.
"""

import random
from collections.abc import Callable, Iterator
from fractions import Fraction
from pathlib import Path

import mpmath
from mpmath import mp, mpf

mp.dps = 1200
RANDOM = random.Random(1)
Function = Callable[..., mpf]


def value_of(text: str) -> mpf:
    ratio = Fraction(text)
    return mpf(ratio.numerator) / ratio.denominator


def between(low: float, high: float, count: int = 24) -> list[str]:
    return [f"{RANDOM.uniform(low, high):.{RANDOM.choice([1, 3, 9, 20])}f}" for _ in range(count)]


def magnitudes(low: int, high: int, count: int = 12) -> list[str]:
    return [f"{RANDOM.uniform(1, 10):.6f}e{RANDOM.randint(low, high)}" for _ in range(count)]


def near(point: mpf, sides: tuple[int, ...] = (-1, 1)) -> list[str]:
    """Decimals ever closer to a point."""
    return [
        mpmath.nstr(point + side * mpf(10) ** -digits * 1.37, digits + 8, min_fixed=-99)
        for digits in (2, 6, 10, 15, 19, 40)
        for side in sides
    ]


def both_signs(texts: list[str]) -> list[str]:
    return [RANDOM.choice(["", "-"]) + text for text in texts]


def in_degrees(function: Function) -> Function:
    return lambda x: function(x * mp.pi / 180)


def to_degrees(function: Function) -> Function:
    return lambda x: function(x) * 180 / mp.pi


TINY = [*magnitudes(-30, -1), "1e-320", "3.7e-400"]
HUGE = [*magnitudes(1, 30), "1e23", "1.7e308", "3.7e400"]
ONE = mpf(1)
UNIT = between(-1, 1) + both_signs(TINY + near(ONE, (-1,))) + ["1/3", "0.9999999999"]
ANGLES = between(-10, 10) + both_signs(TINY + HUGE) + ["355", "22/7"]
ANGLES += near(mp.pi) + near(mp.pi / 2) + near(mp.pi * 1001)
DEGREES = between(-400, 400) + both_signs(TINY) + near(mpf(90)) + near(mpf(180)) + ["1e22"]
POSITIVE = between(0.1, 10) + TINY + HUGE + near(ONE) + ["1.0000000001", "1/3"]
EXPONENTS = between(-5, 5) + between(-760, 760) + both_signs(TINY) + ["700.1", "1000", "-123456.7"]
EVERYWHERE = between(-5, 5) + both_signs(TINY + HUGE)
GAMMA = between(0.1, 12) + between(-30, 200) + both_signs(TINY) + near(mpf(-3)) + near(ONE)
GAMMA += [*near(mpf(2)), "200.5", "-200.5", "12345.678"]
BESSEL = between(0.1, 12) + between(12, 3000) + TINY + HUGE
BESSEL += near(mpf("2.404825557695772768621631"))

UNARY: dict[str, tuple[Function, list[str]]] = {
    "sin": (mpmath.sin, ANGLES),
    "cos": (mpmath.cos, ANGLES),
    "tan": (mpmath.tan, ANGLES),
    "sind": (in_degrees(mpmath.sin), DEGREES),
    "cosd": (in_degrees(mpmath.cos), DEGREES),
    "tand": (in_degrees(mpmath.tan), DEGREES),
    "asin": (mpmath.asin, UNIT),
    "acos": (mpmath.acos, UNIT),
    "atan": (mpmath.atan, EVERYWHERE),
    "asind": (to_degrees(mpmath.asin), UNIT),
    "acosd": (to_degrees(mpmath.acos), UNIT),
    "atand": (to_degrees(mpmath.atan), EVERYWHERE),
    "d2r": (mpmath.radians, EVERYWHERE),
    "r2d": (mpmath.degrees, EVERYWHERE),
    "sinh": (mpmath.sinh, EXPONENTS),
    "cosh": (mpmath.cosh, EXPONENTS),
    "tanh": (mpmath.tanh, EXPONENTS),
    "asinh": (mpmath.asinh, EVERYWHERE),
    "acosh": (mpmath.acosh, between(1, 10) + HUGE + near(ONE, (1,))),
    "atanh": (mpmath.atanh, UNIT),
    "exp": (mpmath.exp, EXPONENTS),
    "exp2": (lambda x: 2**x, EXPONENTS),
    "exp10": (lambda x: 10**x, EXPONENTS),
    "expm1": (mpmath.expm1, EXPONENTS),
    "log": (mpmath.log, POSITIVE),
    "log2": (lambda x: mpmath.log(x, 2), POSITIVE),
    "log10": (mpmath.log10, POSITIVE),
    "log1p": (mpmath.log1p, UNIT + HUGE),
    "sqrt": (mpmath.sqrt, POSITIVE),
    "cbrt": (lambda x: mpmath.sign(x) * mpmath.cbrt(abs(x)), EVERYWHERE),
    "erf": (mpmath.erf, between(-7, 7) + both_signs(TINY) + ["1e400"]),
    "erfc": (mpmath.erfc, between(-3, 30) + between(0, 4) + TINY + ["26.7", "1000.1"]),
    "tgamma": (mpmath.gamma, GAMMA),
    "lgamma": (lambda x: mpmath.loggamma(x).real, GAMMA + HUGE),
    "j0": (lambda x: mpmath.besselj(0, x), BESSEL),
    "j1": (lambda x: mpmath.besselj(1, x), BESSEL),
    "y0": (lambda x: mpmath.bessely(0, x), BESSEL),
    "y1": (lambda x: mpmath.bessely(1, x), BESSEL),
}


def pairs(firsts: list[str], seconds: list[str]) -> list[tuple[str, str]]:
    return [(first, RANDOM.choice(seconds)) for first in firsts]


ORDERS = pairs([str(RANDOM.choice([2, 3, 5, 20, 150, -3])) for _ in range(60)], BESSEL[:60])
POWERS = pairs(POSITIVE, [*between(-30, 30), "1/3", "0.5"])
POWERS += [("2", "5000.5"), ("1.0000000001", "12345678901.5"), ("1.000001", "1048576")]
BINARY: dict[str, tuple[Function, list[tuple[str, str]]]] = {
    "pow": (mpmath.power, POWERS),
    "atan2": (mpmath.atan2, pairs(EVERYWHERE, EVERYWHERE)),
    "hypot": (mpmath.hypot, pairs(EVERYWHERE, EVERYWHERE)),
    "jn": (lambda n, x: mpmath.besselj(int(n), x), ORDERS),
    "yn": (lambda n, x: mpmath.bessely(int(n), x), ORDERS),
}


def yardstick(name: str, arguments: list[mpf], value: mpf) -> mpf:
    """The value's size, or more where the promise is of an absolute error."""
    x = arguments[-1]
    order = abs(arguments[0]) if len(arguments) == 2 else 0.5
    if name in ("j0", "j1", "y0", "y1", "jn", "yn") and x > order:
        return max(abs(value), 1 / mpmath.sqrt(x + 1) / 2)
    return max(abs(value), 1) if name == "lgamma" else abs(value)


def lines() -> Iterator[str]:
    unary = [(name, f, (x,)) for name, (f, xs) in UNARY.items() for x in xs]
    binary = [(name, f, pair) for name, (f, xs) in BINARY.items() for pair in xs]
    for name, function, texts in [*unary, *binary]:
        arguments = [value_of(text) for text in texts]
        try:
            with mp.workdps(60 if name[0] in "jy" and arguments[-1] < 1e9 else 500):
                value = function(*arguments)
        except (ValueError, ZeroDivisionError):
            continue  # A random argument fell on a pole.
        if mpmath.isfinite(value) and value != 0:
            figures = (value, 22), (yardstick(name, arguments, value), 3)
            shown = [mpmath.nstr(x, n, min_fixed=0, max_fixed=0) for x, n in figures]
            yield "\t".join([" ".join([*texts, name]), *shown]) + "\n"


if __name__ == "__main__":
    Path(__file__).with_name("table.txt").write_text("".join(lines()))
