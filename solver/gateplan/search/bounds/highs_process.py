"""Runs HiGHS. As a script it is the child of highs.py: a pickled job on standard input, the outcome on standard output.

It imports nothing of the package, so that it starts quickly.
"""

import math
import os
import pickle
import sys
import threading
from typing import Any

import highspy
import numpy as np

Outcome = tuple[Any, float, Any, bool]
"""The best solution if any, the bound, the rows' dual prices if any, and whether time ran out."""


def run(model: tuple[Any, ...], options: dict[str, Any]) -> Outcome:
    highs, states = highspy.Highs(), highspy.HighsModelStatus  # type: ignore[no-untyped-call]
    for name, value in options.items():
        highs.setOptionValue(name, value)
    highs.passModel(*model)
    highs.run()
    status, info, is_relaxation = highs.getModelStatus(), highs.getInfo(), options.get("solve_relaxation", False)
    if status == states.kInfeasible:
        return None, math.inf, None, False
    if status not in (states.kOptimal, *(() if is_relaxation else (states.kTimeLimit, states.kSolutionLimit))):
        return None, -math.inf, None, status == states.kTimeLimit
    solved = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    bound = info.objective_function_value if is_relaxation else info.mip_dual_bound
    solution = highs.getSolution()
    prices = np.array(solution.row_dual) if solution.dual_valid else None
    return np.array(solution.col_value) if solved else None, bound, prices, status == states.kTimeLimit


def end_with_parent() -> None:
    """However the parent ends, it closes standard input."""

    def watch() -> None:
        os.read(0, 1)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


if __name__ == "__main__":
    job = pickle.load(sys.stdin.buffer)
    end_with_parent()
    pickle.dump(run(*job), sys.stdout.buffer)
    sys.stdout.flush()
