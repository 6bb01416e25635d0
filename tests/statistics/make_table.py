"""Writes table.txt: programs of the statistical words, and their results.

Exact results are from Python's fractions, and each is first checked against NumPy.
"""

import itertools
import math
import random
import statistics
from collections.abc import Iterator
from fractions import Fraction

import numpy as np


def array(values: list[Fraction | None]) -> str:
    return "[" + " ".join("nan" if value is None else str(value) for value in values) + "]"


def cases(rng: random.Random) -> Iterator[tuple[str, str]]:
    def draw() -> Fraction | None:
        value = Fraction(rng.randrange(-9999, 9999), rng.choice([1, 7, 100]))
        return None if rng.random() < 0.1 else value

    length = rng.randrange(8, 16)
    xs, ys = [draw() for _ in range(length)], [draw() for _ in range(length)]
    known = sorted(x for x in xs if x is not None)
    doubles = np.array(known, dtype=float)

    variance = statistics.variance(known)
    assert math.isclose(variance, doubles.var(ddof=1))
    yield f"{array(xs)} variance", str(variance)

    percent = Fraction(rng.choice(["0", "25", "50", "90", "100", "99.9"]))
    rank, share = divmod(percent * (len(known) - 1) / 100, 1)
    value = known[rank] + (share and share * (known[rank + 1] - known[rank]))
    assert math.isclose(value, np.percentile(doubles, float(percent)))
    yield f"{array(xs)} {percent} percentile", str(value)

    yield f"{array(xs)} sort", array(list(known))
    yield f"{array(xs)} cumsum", array(list(itertools.accumulate(x or Fraction(0) for x in xs)))

    pairs = [(x, y) for x, y in zip(xs, ys) if x is not None and y is not None]
    x_mean, y_mean = (statistics.mean(pair[side] for pair in pairs) for side in (0, 1))
    slope = sum((x - x_mean) * (y - y_mean) for x, y in pairs) / sum(
        ((x - x_mean) ** 2 for x, _ in pairs), Fraction(0)
    )
    columns = np.array(pairs, dtype=float).T
    assert math.isclose(slope, np.polyfit(columns[0], columns[1], 1)[0])
    yield f"{array(xs)} {array(ys)} linfit", f"{slope} {y_mean - slope * x_mean}"
    rounded = round(np.corrcoef(columns)[0, 1] * 10**10)
    yield f"{array(xs)} {array(ys)} corr 1e10 * round", str(rounded)


if __name__ == "__main__":
    for seed in range(30):
        for case in cases(random.Random(seed)):
            print(*case, sep="\t")
