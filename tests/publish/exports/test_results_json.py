import json
import math

import numpy as np
import pytest

from sitegen.publish.exports.results_json import to_json

LEAVES = (None, True, False, 0, -7, 1e-5, 1e22, -0.0, 0.1, "", 'é"\\\n\ud800')


def random_value(random, depth):
    kind, count = random.integers(3) if depth else 0, random.integers(4)
    if kind == 0:
        return LEAVES[random.integers(len(LEAVES))]
    items = [random_value(random, depth - 1) for _ in range(count)]
    return items if kind == 1 else dict(zip(("a", 'ü"', 3), items, strict=False))


@pytest.mark.parametrize("indent", [None, 1, 2])
def test_the_text_is_that_of_the_standard_library(indent):
    random = np.random.default_rng(0)
    value = [random_value(random, 4) for _ in range(100)]
    assert to_json(value, indent).decode() == json.dumps(value, indent=indent) + "\n"


def test_what_is_not_finite_is_null():
    value = [np.float64(0.5), np.array([np.nan, 1.0]), -math.inf]
    assert json.loads(to_json(value, 1)) == [0.5, [None, 1.0], None]
