"""The progress bar, for terminals, notebooks and logs."""

import sys
import warnings

from pymoo.core.algorithm import Algorithm

with warnings.catch_warnings():
    warnings.simplefilter("ignore")  # tqdm warns in a notebook that has no widgets
    from tqdm.auto import tqdm


def progress_bar(title: str, shown: bool) -> tqdm:
    """Return a bar that runs from 0 to 1. Written to a file, it is updated only now and then."""
    live = sys.stderr.isatty() or "ipykernel" in sys.modules
    return tqdm(
        total=1.0,
        desc=title,
        disable=not shown,
        mininterval=0.2 if live else 5,
        miniters=0,
        bar_format="{desc}: {percentage:3.0f}%|{bar}| {elapsed}<{remaining}{postfix}",
    )


def show_progress(bar: tqdm, algorithm: Algorithm) -> None:
    """Move the bar to where the algorithm is."""
    status = f"{algorithm.evaluator.n_eval:,} evaluations"
    if algorithm.problem.n_obj == 1 and algorithm.opt is not None and algorithm.opt[0].feas:
        goal = algorithm.problem.objectives[0]
        least = algorithm.opt[0].F[0]
        own = algorithm.problem.overrides_evaluate
        status += f", F {least:.7g}" if own else f", {goal.name} {goal.sign * least:.7g}"
    elif algorithm.opt is not None and not any(one.feas for one in algorithm.opt):
        status += ", nothing feasible yet"
    bar.set_postfix_str(status, refresh=False)
    bar.update(min(algorithm.termination.perc, 1.0) - bar.n)
