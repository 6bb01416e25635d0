"""Complex programs with their values by Arb, and points on the axes and cuts by cmath.

python complex.py COUNT SEED > complex.txt
"""

import cmath
import random
import sys
from collections.abc import Callable

from flint import acb, arb, ctx
from oracle import Undecided, to_places

Case = tuple[str, acb]

CIRCULAR = ["sin", "cos", "tan", "asin", "acos", "atan"]
FUNCTIONS = ["sqrt", "exp", "log", *CIRCULAR, *(name + "h" for name in CIRCULAR)]
OPERATORS: dict[str, Callable[[acb, acb], acb]] = {
    "+": lambda a, b: a + b,
    "sub": lambda a, b: a - b,
    "*": lambda a, b: a * b,
    "/": lambda a, b: a / b,
    "^": lambda a, b: a**b,
}


def literal(rng: random.Random) -> Case:
    re, im = (
        f"{rng.choice('+-')}{rng.randrange(1, 400)}e{rng.choice([-2, -2, -2, -1, -25])}"
        for _ in range(2)
    )
    return f"{re}{im}i", acb(arb(re), arb(im))


def within_limits(value: acb) -> acb:
    return value if arb("1e-200") < abs(value) < arb("1e30") else acb("nan")


def program(rng: random.Random, depth: int) -> Case:
    if depth == 0:
        return literal(rng)
    text, value = program(rng, depth - 1)
    if rng.random() < 0.7:
        word = rng.choice(FUNCTIONS)
        return f"{text} {word}", within_limits(getattr(value, word)())
    word, (other_text, other) = rng.choice(list(OPERATORS)), program(rng, rng.randrange(depth))
    return f"{text} {other_text} {word}", within_limits(OPERATORS[word](value, other))


def on_axes() -> None:
    for word in FUNCTIONS:
        for size in ["-3", "-1", "-0.5", "0", "0.5", "1", "3"]:
            for re, im in [(size, "0"), ("0", size)]:
                try:
                    value = getattr(cmath, word)(complex(float(re), float(im)))
                except ValueError:
                    continue
                for part, true in [("re", value.real), ("im", value.imag)]:
                    shown = f"{round(true, 10) + 0.0:.10f}"
                    print(10, f"{re} {im} complex {word} {part}", shown, sep="\t")


if __name__ == "__main__":
    ctx.prec = 4000
    on_axes()
    generator = random.Random(int(sys.argv[2]))
    for _ in range(int(sys.argv[1])):
        source, result = program(generator, generator.randrange(1, 5))
        if result.is_finite():
            try:
                for name, ball in [("re", result.real), ("im", result.imag)]:
                    print(60, f"{source} {name}", to_places(ball, 60), sep="\t")
            except Undecided:
                continue
