"""A term that breaks the protocol is refused when the search is compiled."""

from typing import NamedTuple

import numba
import pytest

from windopt.engine.runtime.methods import compiled_methods
from windopt.engine.search.terms.protocol import offer_all, remove_all

QUANTITIES = ("double", "square")


@compiled_methods
class Whole(NamedTuple):
    offset: float

    def offer(self, x):
        return 2 * x + self.offset, x * x + self.offset


@compiled_methods
class Short(NamedTuple):
    offset: float

    def offer(self, x):
        return (2 * x + self.offset,)


@numba.njit
def offered(terms, is_used, x):
    return offer_all(terms, is_used, (x,))


@pytest.mark.parametrize("call", [offered, offered.py_func])
def test_quantities_are_joined_and_an_unused_term_gives_zeros(call):
    terms = Whole(0.0), Whole(1.0), Whole(100.0)
    assert call(terms, (True, False, True), 3.0) == (6, 9, 0, 0, 106, 109)


def test_a_term_with_too_few_quantities_is_refused():
    with pytest.raises(numba.TypingError, match=r"Short\.offer must return .* each of QUANTITIES"):
        offered((Short(0.0),), (True,), 3.0)


def test_a_term_that_lacks_a_method_is_refused():
    with pytest.raises(numba.TypingError, match=r"Whole\.remove is missing"):
        numba.njit(lambda terms: remove_all(terms, (True,), (3.0,)))((Whole(0.0),))
