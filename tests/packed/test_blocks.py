"""Hundreds of points or boxes in a row are summed by vectorised kernels, which must change nothing."""

import numpy as np
import pytest

import heron_gui as heron
from tests.random_scenes import random_set, transformed


def mixed_and_sorted(seed, dimension):
    """The same targets in two orders. Only the second has whole blocks of one kind."""
    rng = np.random.default_rng(seed)
    snapped = seed % 2 == 1
    boxes = [random_set(rng, "box", dimension, snapped) for _ in range(600)]
    for box in boxes:
        box["half_size"] = np.multiply(box["half_size"], 0.25).tolist()
    for box in boxes[::2] + boxes[1::4]:
        box.pop("angle", None)
    points = [random_set(rng, "point", dimension, snapped) for _ in range(600)]
    for target in boxes + points:
        target["weight"] = int(rng.integers(0, 4))
    constraint = random_set(rng, "ball", dimension, snapped) if seed % 3 else None
    orders = ([target for pair in zip(boxes, points, strict=True) for target in pair], boxes + points)
    shift = 1e6 * (seed > 3)
    return [
        heron.Scene.from_dict(transformed({"targets": order, "constraint": constraint}, 1, shift))
        for order in orders
    ]


@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize("seed", range(6))
def test_the_order_of_the_targets_changes_neither_value_nor_bound(seed, dimension):
    mixed, in_blocks = mixed_and_sorted(seed, dimension)
    plain, quick = heron.solve(mixed), heron.solve(in_blocks)
    assert (plain.status, quick.status) == ("optimal", "optimal")
    assert quick.value == pytest.approx(plain.value, rel=1e-9)
    assert quick.lower_bound <= plain.value * (1 + 1e-14)
    assert quick.iterations <= 2 * plain.iterations  # a wrong Hessian would still get there, slowly
    assert heron.check(mixed, quick.x).optimal
