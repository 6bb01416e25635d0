"""Programs that strain the rules around the functions, and their true digits by Arb.

python hard.py COUNT SEED > hard.txt
"""

import random
import sys
from collections.abc import Callable

from flint import arb, ctx
from oracle import UNARY, Undecided, to_places

Case = tuple[str, arb]

INVERSES = [("exp", "log"), ("sinh", "asinh"), ("atan", "tan"), ("tanh", "atanh"), ("sin", "asin")]
# Each step is a block, and the same in Arb.
STEPS: list[tuple[str, Callable[[arb], arb]]] = [
    ("2 + sqrt", lambda x: (x + 2).sqrt()),
    ("sqrt", arb.sqrt),
    ("cos", arb.cos),
    ("sin", arb.sin),
    ("dup 1 swap sub * 3.7 *", lambda x: x * (1 - x) * 37 / 10),
    ("3 * dup floor sub", lambda x: 3 * x - (3 * x).floor()),
    ("1 + inv", lambda x: 1 / (x + 1)),
]


def magnified(rng: random.Random) -> Case:
    """A term far below others that cancel, passed through a word that may take it for 0."""
    places, (there, back) = rng.randrange(20, 1500), rng.choice(INVERSES)
    start = f"0.{rng.randrange(1, 9)}"
    # The term comes out of a long product, so that no literal shows how small it is.
    tiny, term = f"0.1 sqrt sqr =t 1 {places} {{ t * }} times", arb(10) ** -places
    rest = f"{start} {there} {back} {tiny} + {start} sub"
    word, value = rng.choice(
        [
            ("", term),
            ("sqrt sqr", term),
            ("cbrt 3 ^", term),
            ("0 swap max", term),
            ("0 fdim", term),
            ("1 ldexp", 2 * term),
            ("1.5 ^ 2/3 ^", term),
            ("j1", term.bessel_j(1)),
            ("1 + acosh sqr", (1 + term).acosh() ** 2),
            ("1 swap sub acos sqr", (1 - term).acos() ** 2),
            ("1 swap atan2 pi 2 / sub", -term.atan()),
            ("=z [0 z -1] maximum", term),
            ("=z [0 0 z] sort last", term),
            ("=z [z 3] prod", 3 * term),
        ]
    )
    return f"{rest} {word} 1e{places} *", value * arb(10) ** places


def iterated(rng: random.Random) -> Case:
    """A long loop, and then the distance between its last two values, made large."""
    (block, step), count = rng.choice(STEPS), rng.randrange(50, 900)
    x = (arb(rng.choice([2, 3, 5])) / 7).sqrt()
    program = f"{round(float(x * x) * 7)}/7 sqrt {count} {{ {block} }} times"
    for _ in range(count):
        x = step(x)
    gap = step(x) - x
    tens = -int(float(abs(gap).log() / arb(10).log()))
    return f"{program} dup {block} swap sub 1e{tens} *", gap * arb(10) ** tens


def extreme(rng: random.Random) -> Case:
    """A value at an end of the range of exponents, brought back by a logarithm."""
    size = f"{rng.randrange(1, 10)}e{rng.randrange(2, 19)}"
    x = arb(size)
    word = rng.choice(["sqrt", "sin", "atan", "erf", "expm1", "log1p"])
    return rng.choice(
        [
            (f"-{size} expm1 log1p", -x),
            (f"-{size} exp {word} log", UNARY[word]((-x).exp()).log()),
            (f"{size} erfc log", x.erfc().log()),
            (f"1 {size} erf sub log", x.erfc().log()),
            (f"1 {size} tanh sub log", (2 / ((2 * x).exp() + 1)).log()),
            (f"{size} erf {size} 2 * erf <", arb(1)),
            (f"{size} erfc 0.25 +", x.erfc() + 0.25),
            (f"0.5 {size} ^ log2", -x),
        ]
    )


if __name__ == "__main__":
    ctx.prec = 30_000
    generator = random.Random(int(sys.argv[2]))
    for index in range(int(sys.argv[1])):
        kind = [magnified, iterated, extreme][index % 3]
        try:
            text, true_value = kind(generator)
            print(kind.__name__, text, to_places(true_value, 20), sep="\t")
        except (Undecided, ValueError):
            continue
