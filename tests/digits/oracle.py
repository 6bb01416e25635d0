"""Programs and their true output, by Arb (python-flint) and Python's fractions.

python oracle.py table > table.txt      the table that the tests read
python oracle.py check RPNC COUNT SEED  generated programs against a binary
"""

import random
import subprocess
import sys
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import TypeAlias

from flint import arb, ctx, fmpq

Value: TypeAlias = Fraction | arb
Case = tuple[str, str, str]


class Undecided(Exception):
    """The program fails, ties, or has values too large or small to be worth a test."""


def ball(x: Value) -> arb:
    return arb(fmpq(x.numerator, x.denominator)) if isinstance(x, Fraction) else x


def floor(x: Value) -> int:
    if isinstance(x, Fraction):
        return x.numerator // x.denominator
    whole = x.floor().unique_fmpz()
    if whole is None:
        raise Undecided
    return int(whole)


def is_less(x: Value, y: Value) -> bool:
    if isinstance(x, Fraction) and isinstance(y, Fraction):
        return x < y
    if not (ball(x) < ball(y) or ball(x) > ball(y)):
        raise Undecided
    return bool(ball(x) < ball(y))


def power(x: arb, y: arb) -> arb:
    if not abs(y * abs(x).log()) < 5000:
        raise Undecided
    return x**y


def lgamma(x: arb) -> arb:
    return x.lgamma() if x > 0 else abs(x.gamma()).log()


def degree() -> arb:
    return arb.pi() / 180


METHODS = "sqrt exp expm1 log log1p sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh"
UNARY: dict[str, Callable[[arb], arb]] = {
    **{name: getattr(arb, name) for name in METHODS.split()},
    "cbrt": lambda x: x.root(3) if x > 0 else -(-x).root(3),
    "exp2": lambda x: power(arb(2), x),
    "exp10": lambda x: power(arb(10), x),
    "log2": lambda x: x.log() / arb(2).log(),
    "log10": lambda x: x.log() / arb(10).log(),
    "sind": lambda x: (x * degree()).sin(),
    "cosd": lambda x: (x * degree()).cos(),
    "tand": lambda x: (x * degree()).tan(),
    "asind": lambda x: x.asin() / degree(),
    "acosd": lambda x: x.acos() / degree(),
    "atand": lambda x: x.atan() / degree(),
    "d2r": lambda x: x * degree(),
    "r2d": lambda x: x / degree(),
    "tgamma": arb.gamma,
    "lgamma": lgamma,
    "erf": arb.erf,
    "erfc": arb.erfc,
    "j0": lambda x: x.bessel_j(0),
    "j1": lambda x: x.bessel_j(1),
    "y0": lambda x: x.bessel_y(0),
    "y1": lambda x: x.bessel_y(1),
}
BINARY: dict[str, Callable[[arb, arb], arb]] = {
    "^": power,
    "hypot": lambda x, y: (x * x + y * y).sqrt(),
    "atan2": arb.atan2,
    "jn": lambda n, x: x.bessel_j(n),
    "yn": lambda n, x: x.bessel_y(n),
}
ARITHMETIC: dict[str, Callable[[Value, Value], Value]] = {
    "+": lambda x, y: x + y,
    "sub": lambda x, y: x - y,
    "*": lambda x, y: x * y,
    "/": lambda x, y: x / y,
    "mod": lambda x, y: x - y * floor(x / y),
    "max": lambda x, y: y if is_less(x, y) else x,
    "<": lambda x, y: Fraction(is_less(x, y)),
}
CONSTANTS: dict[str, Callable[[], arb]] = {
    "pi": arb.pi,
    "tau": lambda: 2 * arb.pi(),
    "e": arb.const_e,
    "M_LOG2E": lambda: 1 / arb(2).log(),
    "M_LOG10E": lambda: 1 / arb(10).log(),
    "M_LN2": lambda: arb(2).log(),
    "M_LN10": lambda: arb(10).log(),
    "M_PI_2": lambda: arb.pi() / 2,
    "M_PI_4": lambda: arb.pi() / 4,
    "M_1_PI": lambda: 1 / arb.pi(),
    "M_2_PI": lambda: 2 / arb.pi(),
    "M_2_SQRTPI": lambda: 2 / arb.pi().sqrt(),
    "M_SQRT2": lambda: arb(2).sqrt(),
    "M_SQRT1_2": lambda: arb(0.5).sqrt(),
}


def step(word: str, stack: list[Value]) -> Value:
    if word in UNARY:
        return UNARY[word](ball(stack.pop()))
    if word in BINARY or word in ARITHMETIC:
        y, x = stack.pop(), stack.pop()
        if word in BINARY:
            return BINARY[word](ball(x), ball(y))
        is_exact = isinstance(x, Fraction) and isinstance(y, Fraction)
        return ARITHMETIC[word](x, y) if is_exact else ARITHMETIC[word](ball(x), ball(y))
    if word == "floor":
        return Fraction(floor(stack.pop()))
    return CONSTANTS[word]() if word in CONSTANTS else Fraction(word)


def evaluate(program: str) -> Value:
    stack: list[Value] = []
    for word in program.split():
        value = step(word, stack)
        size = abs(ball(value))
        is_zero = isinstance(value, Fraction) and value == 0
        if not is_zero and not arb("1e-500") < size < arb("1e500"):
            raise Undecided
        stack.append(value)
    return stack[0]


def nearest(x: Value) -> int:
    half = Fraction(1, 2) if isinstance(x, Fraction) else arb(0.5)
    return -floor(half - x) if x < 0 else floor(x + half)


def to_places(x: Value, places: int) -> str:
    units = nearest(x * 10**places)
    digits = str(abs(units)).rjust(places + 1, "0")
    cut = len(digits) - places
    return "-" * (units < 0) + digits[:cut] + "." * (places > 0) + digits[cut:]


def to_double(x: Value) -> str:
    """What -d means, for a value that is no short fraction and is within double range."""
    if not arb("1e-300") < abs(ball(x)) < arb("1e300") or (ball(x) * 10**400).contains_integer():
        raise Undecided
    if 2**53 <= abs(ball(x)) < 10**21:
        return str(nearest(x))
    low = floor(x * 2**1200)
    return repr(float(Fraction(2 * low + 1, 2**1201)))


def case(places: int | None, program: str) -> Iterator[Case]:
    ctx.prec = 8000 + 4 * (places or 0)
    try:
        value = evaluate(program)
        shown = to_double(value) if places is None else to_places(value, places)
    except (Undecided, ZeroDivisionError, ValueError):
        return
    yield "d" if places is None else str(places), program, shown


def literal(rng: random.Random) -> str:
    digits = rng.randrange(1, 10 ** rng.choice([1, 2, 3, 6, 17]))
    return rng.choice(
        [
            str(rng.randrange(1, 30)),
            f"{rng.uniform(-1, 1):.{rng.randrange(1, 6)}f}",
            f"{rng.uniform(-10, 100):.{rng.randrange(1, 6)}f}",
            f"{digits}e{rng.randrange(-40, 20)}",
            f"{rng.randrange(-50, 50)}/{rng.randrange(1, 50)}",
            "0." + "9" * rng.randrange(1, 40),
            "1." + "0" * rng.randrange(1, 40) + "1",
            rng.choice(["pi", "e", "M_LN2"]),
        ]
    )


def expression(rng: random.Random, operators: int) -> str:
    if operators == 0:
        return literal(rng)
    kind, inner = rng.random(), operators - 1
    if kind < 0.05:
        return f"{rng.randrange(-5, 60)} {expression(rng, inner)} {rng.choice(['jn', 'yn'])}"
    if kind < 0.55:
        return f"{expression(rng, inner)} {rng.choice([*UNARY, 'floor'])}"
    left = rng.randrange(operators)
    word = rng.choice([*ARITHMETIC, "+", "sub", "*", "/", "^", "hypot", "atan2"])
    return f"{expression(rng, left)} {expression(rng, inner - left)} {word}"


def generated(seed: int) -> Iterator[Case]:
    rng = random.Random(seed)
    while True:
        places = rng.choice([None, None, None, 0, 6, 15, 20, 40, 40, 100, 600])
        yield from case(places, expression(rng, rng.randrange(1, 9)))


# Beside zeros and poles, tiny, huge and inexact.
ARGUMENTS = """0.3, -0.7, 2.37, -5.5, 44.1, 123.456, 1e-30, -1e-300, 1e22, 1e300,
0.99999999999999999999, 1.00000000000000000001, 2.00000000000000000001, -2.99999999999999999999,
1.5707963267948966192313, 3.1415926535897932384626, 2.404825557695772768621631879,
0.8935769662791675215848871, 89.99999999999,
-2.457024738220800623039454, 2 sqrt, 7 log 10 /, pi 100 *, -30 exp"""
ORDERS = "2 1, 5 12.5, 50 3, 50 49.5, -3 pi, 300 1000, 300 200, 1000 3 sqrt, 2000 1999.5, 7 1e20"


def table() -> Iterator[Case]:
    arguments = [text.strip() for text in ARGUMENTS.split(",")]
    for places in [None, 40]:
        for word in UNARY:
            for argument in arguments:
                yield from case(places, f"{argument} {word}")
    for places in [None, 40, 600]:
        for program in CONSTANTS:
            yield from case(places, program)
        for program in ORDERS.split(", "):
            yield from case(places, f"{program} jn")
            yield from case(places, f"{program} yn")
    # These cross into the algorithms for long numbers. Only their last digits are kept.
    for places in [600, 1000, 9000]:
        for word in UNARY:
            for argument in ["0.3", "44.1", "7 log 10 /"]:
                for kind, program, shown in case(places, f"{argument} {word}"):
                    yield kind, program, "..." + shown[-30:]
    for _, found in zip(range(1000), (found for found in generated(1) if len(found[2]) < 200)):
        yield found


def check(binary: str, count: int, seed: int) -> int:
    misses = 0
    for _, (kind, program, expected) in zip(range(count), generated(seed)):
        options = ["-d"] if kind == "d" else ["-p", kind]
        command = ["timeout", "5", binary, *options, "--", program]
        run = subprocess.run(command, check=False, capture_output=True, text=True)
        shown = run.stdout.strip()
        is_double = kind == "d" and shown and not expected.lstrip("-").isdigit()
        # Decimals that end are printed in full, even where Arb cannot see that they do.
        read: Callable[[str], object] = float if len(shown) > 400 else Fraction
        is_right = read(shown) == read(expected) if is_double else shown == expected
        if run.stderr or not is_right:
            misses += 1
            print(*options, repr(program), shown[-50:], expected[-50:], run.stderr[:80], flush=True)
    print(f"{count - misses} passed, {misses} failed")
    return int(misses > 0)


if __name__ == "__main__":
    sys.set_int_max_str_digits(0)
    if sys.argv[1] == "check":
        sys.exit(check(sys.argv[2], int(sys.argv[3]), int(sys.argv[4])))
    for line in table():
        print(*line, sep="\t")
