"""What a term must provide, and how a kernel calls all terms at once."""

import sys
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Protocol

from numba.core import cgutils, types
from numba.core.errors import TypingError
from numba.extending import lower_builtin, type_callable

from windopt.engine.runtime.jit import Floats, Ints
from windopt.engine.search.farm import Farm

Quantities = tuple[float, ...]  # one for each name in a term's `QUANTITIES`


class Turbines(NamedTuple):
    """Views of a farm's arrays. A term is given the movable turbines, and must not change them."""

    xs: Floats
    ys: Floats
    cells: Ints


class Term(Protocol):
    """The state of one term in one search: a NamedTuple with `@compiled_methods`.

    A move of turbine i is `remove`, then an `offer` at each of some places, then `insert` at one of
    them or at the old one. The search writes the place into `turbines` before each call.

    The search uses only the difference between an `offer` and the `remove` before it. So both may
    leave out whatever does not depend on where turbine i stands.
    """

    def start(self, turbines: Turbines) -> None:
        """Bring any running sums up to date. A long search calls this again now and then."""

    def remove(self, turbines: Turbines, i: int) -> Quantities:
        """Take turbine i out of those sums; return the quantities as they were with it."""

    def offer(self, turbines: Turbines, i: int) -> Quantities:
        """Return the quantities as they would be with the removed turbine i at its new place."""

    def insert(self, turbines: Turbines, i: int) -> None:
        """Put turbine i back into the sums."""

    def extra_seconds(self, count: int) -> float:
        """Return what the term adds to the time of a move among `count` turbines. Not compiled."""


class TermModule(Protocol):
    """The module of a term."""

    @property
    def QUANTITIES(self) -> tuple[str, ...]:
        """Their names. Each is the attribute of an `Evaluation` that has its exact value."""

    def new_term(self, inputs: Any, farm: Farm, /) -> Term:
        """Return the term for a farm. `inputs` are the arrays that it needs of the scenario."""


def _quantity_count(kind: type) -> int:
    return len(sys.modules[kind.__module__].QUANTITIES)


def _on_all_terms(method: str, *, has_result: bool) -> Callable[..., Any]:
    """Return a function `(terms, is_used, arguments)` that calls a method of each used term.

    It returns their quantities in one tuple, with zeros for the terms that are not used. A kernel
    cannot loop over a tuple of different classes, so there the calls are written out one by one.
    """

    def call(terms: Sequence[Term], is_used: Sequence[bool], arguments: Any) -> Quantities:
        """Stand in for the compiled code under NUMBA_DISABLE_JIT."""
        joined: list[float] = []
        for term, used in zip(terms, is_used, strict=True):
            found = getattr(term, method)(*arguments) if used else None
            if has_result:
                joined += found if found else [0.0] * _quantity_count(type(term))
        return tuple(joined)

    def resolve(typing: Any, term: Any, arguments: Any) -> tuple[Any, Any, int]:
        """Return the type of a term's method, its signature, and how many numbers it returns."""
        name = f"{term.instance_class.__name__}.{method}"
        function = typing.resolve_getattr(term, method)
        if function is None:
            raise TypingError(f"{name} is missing, or its class lacks @compiled_methods.")
        signature = typing.resolve_function_type(function, tuple(arguments), {})
        count = _quantity_count(term.instance_class) if has_result else 0
        if has_result and getattr(signature.return_type, "count", 0) != count:
            raise TypingError(f"{name} must return a tuple with a number for each of QUANTITIES.")
        return function, signature, count

    @type_callable(call)
    def type_of_call(typing: Any) -> Any:
        def result(terms: Any, is_used: Any, arguments: Any) -> Any:
            count = sum(resolve(typing, term, arguments)[2] for term in terms)
            return types.Tuple([types.float64] * count)

        return result

    @lower_builtin(call, types.BaseTuple, types.BaseTuple, types.BaseTuple)
    def emit(context: Any, builder: Any, outer: Any, values: Any) -> Any:
        terms, is_used, arguments = (cgutils.unpack_tuple(builder, value) for value in values)
        zero = context.get_constant(types.float64, 0.0)
        slots = []
        for kind, term, used in zip(outer.args[0], terms, is_used, strict=True):
            function, signature, count = resolve(context.typing_context, kind, outer.args[2])
            own_slots = [cgutils.alloca_once_value(builder, zero) for _ in range(count)]
            with builder.if_then(used):
                found = context.get_function(function, signature)(builder, [term, *arguments])
                for q, slot in enumerate(own_slots):
                    number = builder.extract_value(found, q)
                    number = context.cast(builder, number, signature.return_type[q], types.float64)
                    builder.store(number, slot)
            slots += own_slots
        return context.make_tuple(builder, outer.return_type, [builder.load(s) for s in slots])

    return call


start_all = _on_all_terms("start", has_result=False)
remove_all = _on_all_terms("remove", has_result=True)
offer_all = _on_all_terms("offer", has_result=True)
insert_all = _on_all_terms("insert", has_result=False)
