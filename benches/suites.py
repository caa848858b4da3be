"""Runs SCIP or PHCpack on one problem of a suite, for the benchmark.

Usage: suites.py LIMIT < PROBLEM. The problem is a line of JSON, as compare/problem.rs describes it.
Its spec must be comparisons joined by `&&`. SCIP gets an objective, and PHCpack a list.
Prints the seconds, and then the optimum or the number of real solutions. It prints `failed`
if the solver has not finished within the limit, and `unfit` if it cannot take the problem.
"""

import ast
import json
import math
import operator
import re
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import pyscipopt

Problem = dict[str, Any]
# A float, or an expression of PySCIPOpt.
Value = Any

OPERATORS: dict[type[ast.operator], Callable[[Value, Value], Value]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
}
FUNCTIONS = {"sin": "sin", "cos": "cos", "exp": "exp", "ln": "log", "sqrt": "sqrt"}
# A solution of PHCpack is real, or meets an inequality, or is another one, to within this share.
NEAR = 1e-8


class Unfit(Exception):
    """The solver cannot take this problem."""


def parse(text: str) -> ast.expr:
    return ast.parse(text.strip().replace("^", "**"), mode="eval").body


def evaluate(node: ast.expr, variables: dict[str, Value]) -> Value:
    if isinstance(node, ast.Constant):
        return node.value
    if isinstance(node, ast.Name):
        return variables.get(node.id, math.pi) if node.id == "pi" else variables[node.id]
    if isinstance(node, ast.UnaryOp):
        return -evaluate(node.operand, variables)
    if isinstance(node, ast.BinOp):
        left, right = evaluate(node.left, variables), evaluate(node.right, variables)
        return OPERATORS[type(node.op)](left, right)
    if isinstance(node, ast.Call) and ast.unparse(node.func) in FUNCTIONS:
        operand = evaluate(node.args[0], variables)
        library = math if isinstance(operand, int | float) else pyscipopt
        return getattr(library, FUNCTIONS[ast.unparse(node.func)])(operand)
    raise Unfit


def comparisons(problem: Problem) -> Iterator[tuple[ast.expr, bool]]:
    """Each is an expression that is at most zero, with whether it must equal zero."""
    for conjunct in problem["spec"].split("&&") if problem["spec"] != "true" else []:
        chain = parse(conjunct)
        if not isinstance(chain, ast.Compare):
            raise Unfit
        for relation, (left, right) in zip(chain.ops, pairwise([chain.left, *chain.comparators]), strict=True):
            if isinstance(relation, ast.Gt | ast.GtE):
                left, right = right, left
            yield ast.BinOp(left, ast.Sub(), right), isinstance(relation, ast.Eq)


def declare(model: Any, problem: Problem) -> dict[str, Value]:
    outputs = [output.split(":") for output in problem["outputs"].split(",")]
    return {name: model.addVar(name, "C" if kind[0] == "f" else "I", lb=None) for name, kind in outputs}


def with_scip(problem: Problem, limit: float) -> str:
    """The time is what SCIP itself reports."""
    model = pyscipopt.Model()
    model.hideOutput()
    model.setParam("limits/time", limit)
    for gap in "limits/gap", "limits/absgap":
        model.setParam(gap, float(problem.get("tolerance", 1e-9)))
    variables = declare(model, problem)
    for difference, is_equation in comparisons(problem):
        value = evaluate(difference, variables)
        model.addCons(value == 0 if is_equation else value <= 0)
    sign = 1 if "minimize" in problem else -1
    objective = evaluate(parse(problem.get("minimize") or problem["maximize"]), variables)
    model.addCons(sign * objective <= model.addVar(lb=None, obj=1))
    model.optimize()
    if model.getStatus() not in ("optimal", "gaplimit"):
        return "failed"
    return f"{model.getSolvingTime()} {sign * model.getObjVal()}"


def phc_polynomial(value: Value, symbols: dict[str, str]) -> str:
    if not isinstance(value, pyscipopt.Expr):
        raise Unfit
    terms = [
        "*".join([f"{coefficient:+.17E}", *(symbols[factor.name] for factor in monomial.vartuple)])
        for monomial, coefficient in value.terms.items()
        if coefficient != 0
    ]
    return "\n".join(terms) + ";\n"


def real_solutions(text: str, symbols: dict[str, str]) -> Iterator[dict[str, float]]:
    """Those that PHCpack has appended to its input."""
    for block in text.split("the solution for t :")[1:]:
        point = {name: complex(float(x), float(y)) for name, x, y in re.findall(r"(v\d+) : +(\S+) +(\S+)", block)}
        if all(abs(z.imag) <= NEAR * (1 + abs(z)) for z in point.values()):
            yield {name: point[symbol].real for name, symbol in symbols.items()}


def with_phc(problem: Problem, limit: float) -> str:
    """The time is that of its blackbox solver's process. It finds complex solutions, of which the wanted are counted."""
    model = pyscipopt.Model()
    variables = declare(model, problem)
    symbols = {name: f"v{index}" for index, name in enumerate(variables)}
    equations = [difference for difference, is_equation in comparisons(problem) if is_equation]
    inequalities = [difference for difference, is_equation in comparisons(problem) if not is_equation]
    if len(equations) != len(variables):
        raise Unfit
    system = "".join(phc_polynomial(evaluate(equation, variables), symbols) for equation in equations)
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "system")
        file.write_text(f"{len(equations)}\n{system}")
        command, start = ["phc", "-b", "-0", "system", "output"], time.perf_counter()
        with subprocess.Popen(command, cwd=folder, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL) as process:
            # Waiting with a timeout polls, which would add to a short time.
            timer = threading.Timer(limit, process.kill)
            timer.start()
            status, seconds = process.wait(), time.perf_counter() - start
            timer.cancel()
        text = file.read_text()
    if status != 0:
        return "failed"
    wanted: list[list[float]] = []
    for point in real_solutions(text, symbols):
        values = list(point.values())
        reach = NEAR * (1 + max(map(abs, values)))
        is_new = all(math.dist(values, known) > reach for known in wanted)
        if is_new and all(evaluate(inequality, point) <= reach for inequality in inequalities):
            wanted.append(values)
    return f"{seconds} {len(wanted)}"


def run(problem: Problem, limit: float) -> str:
    try:
        if "minimize" in problem or "maximize" in problem:
            return with_scip(problem, limit)
        if problem.get("all"):
            return with_phc(problem, limit)
    except (Unfit, SyntaxError, KeyError, NotImplementedError):
        pass
    return "unfit"


if __name__ == "__main__":
    sys.setrecursionlimit(20_000)
    print(run(json.load(sys.stdin), float(sys.argv[1])))
