"""Writes table.txt: a rounding mode, a format, values, and their lines with `|` between them.

The lines are C's printf for values that a double holds, and Python's decimal module for the rest.
"""

import ctypes
import ctypes.util
import decimal
import random
from decimal import Decimal

LIBC = ctypes.CDLL(ctypes.util.find_library("c"))
MODES = {
    "nearest": decimal.ROUND_HALF_UP,
    "even": decimal.ROUND_HALF_EVEN,
    "floor": decimal.ROUND_FLOOR,
    "ceil": decimal.ROUND_CEILING,
    "trunc": decimal.ROUND_DOWN,
}


def printf(form: str, value: ctypes.c_double | ctypes.c_long) -> str:
    text = ctypes.create_string_buffer(500)
    LIBC.snprintf(text, 500, form.encode(), value)
    return text.value.decode()


def by_printf(rng: random.Random) -> tuple[str, str, list[str], list[str]]:
    letter = rng.choice("dixXofeEgG")
    # C's %x and %o have no sign.
    flags = "".join(rng.sample("-0#" if letter in "xXo" else "-+0 #", rng.randrange(3)))
    form = f"%{flags}{rng.choice(['', '5', '14'])}{rng.choice(['', '.0', '.1', '.3', '.20'])}"
    sizes = [rng.randrange(10 ** rng.randrange(12)) for _ in range(6)]
    signed = [size if letter in "xXo" else size * rng.choice([1, -1]) for size in sizes]
    if letter in "dixXo":
        lines = [printf(f"[{form}l{letter}]", ctypes.c_long(value)) for value in signed]
        return "even", f"[{form}{letter}]", [str(value) for value in signed], lines
    doubles = [value * 2.0 ** rng.randrange(-40, 10) for value in signed]
    lines = [printf(f"[{form}{letter}]", ctypes.c_double(value)) for value in doubles]
    return "even", f"[{form}{letter}]", [str(Decimal(value)) for value in doubles], lines


def by_decimal(rng: random.Random) -> tuple[str, str, list[str], list[str]]:
    mode, places = rng.choice(list(MODES)), rng.choice([0, 1, 2, 3, 25])
    letter = rng.choice(["f", "e", "'f"])
    decimal.setcontext(decimal.Context(prec=200, rounding=MODES[mode]))
    values, lines = [], []
    for _ in range(6):
        digits = rng.choice([str(rng.randrange(1, 10**30)), f"{rng.randrange(999)}5", "9" * 28])
        value = Decimal(f"{rng.choice('+-')}{digits}e{rng.randrange(-len(digits) - 1, 2)}")
        text = format(value, f",.{places}f" if letter == "'f" else f".{places}{letter}")
        mantissa, _, exponent = text.partition("e")
        values.append(str(value))
        lines.append(f"{mantissa}e{int(exponent):+03}" if exponent else text)
    return mode, f"%{letter[:-1]}.{places}{letter[-1]}", values, lines


if __name__ == "__main__":
    generator = random.Random(1)
    for make in [by_printf] * 250 + [by_decimal] * 150:
        rounding, template, arguments, expected = make(generator)
        print(rounding, template, " ".join(arguments), "|".join(expected), sep="\t")
