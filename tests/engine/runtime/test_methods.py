"""Kernels call the methods of the parts that they are given."""

from typing import NamedTuple

import numba
import numpy as np
import pytest

from windopt.engine.runtime.jit import kernel
from windopt.engine.runtime.methods import compiled_methods


@compiled_methods
class Doubling(NamedTuple):
    def applied_to(self, x):
        return 2 * x


@compiled_methods
class Line(NamedTuple):
    slope: float
    offset: float

    def applied_to(self, x):
        return self.slope * x + self.offset


@compiled_methods
class Table(NamedTuple):
    values: np.ndarray
    first: int

    def applied_to(self, x):
        return self.values[int(x) - self.first]


class Mute(NamedTuple):
    value: float


@kernel
def apply(part, x):
    return part.applied_to(x)


@pytest.mark.parametrize(
    ("part", "expected"), [(Doubling(), 6), (Line(4.0, 1.0), 13), (Table(np.arange(9.0), 1), 2)]
)
def test_each_class_gets_its_own_method(part, expected):
    assert apply(part, 3.0) == part.applied_to(3.0) == expected


def test_a_part_without_the_method_is_an_error():
    with pytest.raises(numba.TypingError, match="applied_to"):
        apply(Mute(1.0), 3.0)
