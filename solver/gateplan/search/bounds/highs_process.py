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

Outcome = tuple[Any, float, bool]
"""The best solution if any, the bound, and whether time ran out."""


def run(model: tuple[Any, ...], options: dict[str, Any]) -> Outcome:
    highs, states = highspy.Highs(), highspy.HighsModelStatus  # type: ignore[no-untyped-call]
    for name, value in options.items():
        highs.setOptionValue(name, value)
    highs.passModel(*model)
    highs.run()
    status, info, is_relaxation = highs.getModelStatus(), highs.getInfo(), options.get("solve_relaxation", False)
    if status == states.kInfeasible:
        return None, math.inf, False
    if status not in (states.kOptimal, *(() if is_relaxation else (states.kTimeLimit, states.kSolutionLimit))):
        return None, -math.inf, status == states.kTimeLimit
    solved = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    bound = info.objective_function_value if is_relaxation else info.mip_dual_bound
    return np.array(highs.getSolution().col_value) if solved else None, bound, status == states.kTimeLimit


def _end_with_parent() -> None:
    os.read(0, 1)
    os._exit(1)


if __name__ == "__main__":
    job = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    pickle.dump(run(*job), sys.stdout.buffer)
    sys.stdout.flush()
