"""Says in a sentence when an algorithm or an operator cannot work on a problem."""

from typing import Any

from windopt.errors import InputError

# pymoo's methods that add and subtract genomes, which a row of bits does not allow.
REAL_VALUED = frozenset(
    {
        "DE",
        "NSDE",
        "GDE3",
        "PSO",
        "EPPSO",
        "CMOPSO",
        "MOPSO_CD",
        "CMAES",
        "ES",
        "G3PCX",
        "NelderMead",
        "PatternSearch",
    }
)


def require_encoding(what: str, problem: Any, encodings: tuple[str, ...]) -> None:
    """Raise a clear error unless the problem has one of these encodings."""
    found = getattr(problem, "encoding", type(problem).__name__)
    if found not in encodings:
        advice = ""
        if encodings == ("continuous",):
            advice = " That takes one turbine count, such as --turbines 30."
        raise InputError(
            f"{what} needs the {' or '.join(encodings)} encoding, not {found}.{advice}"
        )


def require_real_genes(algorithm: object, problem: Any) -> None:
    """Raise a clear error if one of pymoo's real-valued methods meets a grid."""
    names = {
        kind.__name__ for kind in type(algorithm).__mro__ if kind.__module__.startswith("pymoo.")
    }
    if names & REAL_VALUED and getattr(problem, "encoding", None) == "grid":
        raise InputError(
            f"{type(algorithm).__name__} adds and subtracts real numbers, so it cannot search a "
            "grid, whose genes are bits. Use the continuous or variable encoding, or a genetic "
            "algorithm such as ga."
        )


def require_one_objective(name: str, problem: Any) -> None:
    """Raise a clear error if the problem has several objectives."""
    if problem.n_obj > 1:
        raise InputError(
            f"{name} handles one objective, not {problem.n_obj}; choose one, or use auto or nsga2."
        )


def require_several_objectives(name: str, problem: Any) -> None:
    """Raise a clear error if the problem has only one objective."""
    if problem.n_obj == 1:
        raise InputError(f"{name} needs two or three objectives; for one, use auto or ga.")
