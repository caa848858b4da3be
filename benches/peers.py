"""Times a numerical solver on quadratic problems, for the benchmark.

Usage: peers.py clarabel|daqp|scip FILE. FILE has one problem a line: a JSON list of polynomials,
each a relation to zero and its terms. The first is the objective. Prints the seconds that the
solver itself reports for each problem, so that Python's share is not counted.
"""

import json
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import clarabel
import daqp
import numpy as np
import pyscipopt
from numpy.typing import NDArray
from scipy import sparse

# A term is a coefficient and the variables that it multiplies.
Polynomial = tuple[str, list[tuple[float, list[int]]]]
Array = NDArray[np.float64]
TRIES = 3


def width(problem: list[Polynomial]) -> int:
    return 1 + max(var for _, terms in problem for _, factors in terms for var in factors)


def matrices(problem: list[Polynomial]) -> tuple[Array, Array, Array, Array]:
    """H, f, A and b of: minimise x'Hx/2 + f'x where Ax <= b."""
    n = width(problem)
    hessian, rows = np.zeros((n, n)), np.zeros((len(problem), n + 1))
    for row, (relation, terms) in zip(rows, problem, strict=True):
        for coefficient, factors in terms:
            if len(factors) == 2:
                hessian[factors[0], factors[1]] += coefficient
            else:
                row[factors[0] if factors else n] = -coefficient if ">" in relation else coefficient
    return hessian + hessian.T, rows[0, :n].copy(), rows[1:, :n].copy(), -rows[1:, n]


def with_clarabel(problem: list[Polynomial]) -> float:
    h, f, a, b = matrices(problem)
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    cones = [clarabel.NonnegativeConeT(len(b))]
    solver = clarabel.DefaultSolver(sparse.csc_matrix(np.triu(h)), f, sparse.csc_matrix(a), b, cones, settings)
    return float(solver.solve().solve_time)


def with_daqp(problem: list[Polynomial]) -> float:
    return float(daqp.solve(*matrices(problem))[3]["solve_time"])


def with_scip(problem: list[Polynomial]) -> float:
    model = pyscipopt.Model()
    model.hideOutput()
    model.setParam("limits/time", 2)
    xs = [model.addVar(lb=None) for _ in range(width(problem))]
    bound = model.addVar(lb=None, obj=1)
    for index, (relation, terms) in enumerate(problem):
        value: Any = pyscipopt.quicksum(c * pyscipopt.quickprod(xs[var] for var in factors) for c, factors in terms)
        value = value - bound if index == 0 else value
        model.addCons(value == 0 if relation == "=" else value >= 0 if ">" in relation else value <= 0)
    model.optimize()
    return float(model.getSolvingTime())


SOLVERS: dict[str, Callable[[list[Polynomial]], float]] = {
    "clarabel": with_clarabel,
    "daqp": with_daqp,
    "scip": with_scip,
}

if __name__ == "__main__":
    for line in Path(sys.argv[2]).read_text().splitlines():
        print(min(SOLVERS[sys.argv[1]](json.loads(line)) for _ in range(TRIES)))
