"""Solves one problem with SCIP. Reads a request as JSON on stdin, and prints the outcome as JSON.

Only optimize() is timed: reading, ranges and model building are free.
With `--check MODEL`, it only checks the model's name and prints SCIP's version.
"""

import json
import math
import statistics
import sys
import time

import pyscipopt
from pyscipopt import SCIP_PARAMSETTING, Model, quicksum

from ranges import Problem, Region

STATUSES = {"gaplimit": "optimal", "timelimit": "time_limit"}
FORMULATIONS = ("product", "division", "curve", "milp")
# Settings that may follow a formulation in a model's name, as in "division+no-nlp".
SETTINGS = {
    "no-nlp": lambda model: model.setParam("nlp/disable", True),
    "no-cuts": lambda model: model.setSeparating(SCIP_PARAMSETTING.OFF),
    "no-multistart": lambda model: model.setParam("heuristics/multistart/freq", -1),
    "lean": lambda model: (
        model.setHeuristics(SCIP_PARAMSETTING.FAST),
        model.setPresolve(SCIP_PARAMSETTING.FAST),
        model.setParam("misc/usesymmetry", 0),
    ),
    # Shrinks ranges by LP at every node, which needs the NLP. With the generalised bounds that it
    # derives by default, SCIP 10.0 cuts off the optimum of an assortment problem.
    "obbt": lambda model: model.setParams(
        {"propagating/obbt/freq": 1, "propagating/obbt/creategenvbounds": False}
    ),
}
# A first run this short is mostly noise and cold caches, so it only warms up for three more.
SHORT_SECONDS = 1


class Formulation:
    """The variables and rows, and one method for each way to state a ratio's share of the sum."""

    def __init__(self, problem):
        self.problem = problem
        self.region = Region(problem)
        self.model = Model()
        self.x = [
            self.variable(bounds, "I" if j in problem.integer else "C")
            for j, bounds in enumerate(zip(problem.lower, problem.upper))
        ]
        for row, op in problem.rows:
            left = self.expression(row)
            self.model.addCons(left <= 0 if op == "<=" else left >= 0 if op == ">=" else left == 0)

    def variable(self, bounds, kind="C"):
        low, high = (v if math.isfinite(v) else None for v in bounds)
        binary = (kind, low, high) == ("I", 0, 1)
        return self.model.addVar(lb=low, ub=high, vtype="B" if binary else kind)

    def expression(self, form):
        return quicksum(v * self.x[j] for j, v in form.terms.items()) + form.constant

    def named(self, form):
        """A variable that equals the form, and has its range."""
        variable = self.variable(self.region.range(form))
        self.model.addCons(variable == self.expression(form))
        return variable

    def no_better(self, share, exact):
        """The objective pushes `share` against `exact`, so one side of the equation is enough."""
        self.model.addCons(share >= exact if self.problem.sense == "minimize" else share <= exact)

    def product(self, top, bottom, r):
        """r·D = N."""
        self.model.addCons(r * self.named(bottom) == self.named(top))

    def division(self, top, bottom, r):
        """r against N / D."""
        self.no_better(r, self.named(top) / self.named(bottom))

    def curve(self, top, bottom, r):
        """r against k + K / D, where c = k·d."""
        j = next(iter(bottom.terms))
        k = top.terms.get(j, 0) / bottom.terms[j]
        rest = top.plus(-k, bottom)
        if not all(math.isclose(v, 0, abs_tol=1e-12 * abs(k)) for v in rest.terms.values()):
            raise SystemExit('The model "curve" needs each c to be a multiple of its d.')
        self.no_better(r, k + rest.constant * self.named(bottom) ** -1)

    def milp(self, top, bottom, r):
        """With y = 1 / D and z = x·y for binary x, both D·y = 1 and r = N·y are linear.

        McCormick's rows for z use the range of y given x = 0 and given x = 1.
        D is scaled so that y ≤ 1.
        """
        used = sorted(top.terms.keys() | bottom.terms.keys())
        if any(self.x[j].vtype() != "BINARY" for j in used):
            raise SystemExit('The model "milp" needs binary variables.')
        low, high = self.region.range(bottom)
        y = self.variable((low / high, 1))
        z = {j: self.variable((0, 1)) for j in used}
        box_low = bottom.constant + sum(min(v, 0) for v in bottom.terms.values())
        box_high = bottom.constant + sum(max(v, 0) for v in bottom.terms.values())
        for j in used:
            d, x = bottom.terms.get(j, 0), self.x[j]
            on = low / min(high, box_high + min(d, 0)), low / max(low, box_low + max(d, 0))
            off = low / min(high, box_high - max(d, 0)), low / max(low, box_low - min(d, 0))
            self.model.addCons(z[j] >= on[0] * x)
            self.model.addCons(z[j] <= on[1] * x)
            self.model.addCons(y - z[j] >= off[0] * (1 - x))
            self.model.addCons(y - z[j] <= off[1] * (1 - x))

        def times_y(form):
            return (quicksum(v * z[j] for j, v in form.terms.items()) + form.constant * y) / low

        self.model.addCons(times_y(bottom) == 1)
        self.model.addCons(r == times_y(top))

    def add_objective(self, name):
        shares = []
        for top, bottom in self.problem.ratios:
            if self.region.range(bottom)[1] < 0:
                top, bottom = top.times(-1), bottom.times(-1)
            shares.append(self.variable(self.region.range(top, bottom)))
            getattr(self, name)(top, bottom, shares[-1])
        objective = quicksum(shares) + self.expression(self.problem.linear)
        self.model.setObjective(objective, self.problem.sense)

    def best_point(self):
        """SCIP's point, moved into the box and onto integers, which it meets only to 1e-6."""
        problem = self.problem
        x = [self.model.getVal(variable) for variable in self.x]
        x = [round(v) if j in problem.integer else v for j, v in enumerate(x)]
        return [min(max(v, low), high) for v, low, high in zip(x, problem.lower, problem.upper)]


def parse(model):
    name, *settings = model.split("+")
    if name not in FORMULATIONS or not SETTINGS.keys() >= set(settings):
        raise SystemExit(
            f'"{model}" is not a model. Give one of {", ".join(FORMULATIONS)}, '
            f'then any of +{", +".join(SETTINGS)}.'
        )
    return name, settings


def solve(request):
    problem = Problem(request["problem"])
    formulation = Formulation(problem)
    name, settings = parse(request["model"])
    formulation.add_objective(name)
    model = formulation.model
    model.hideOutput()
    for setting in settings:
        SETTINGS[setting](model)
    model.setParams({
        "limits/time": request["limitSeconds"],
        "limits/gap": request["gap"],
        "limits/absgap": request["gap"],
        "lp/threads": 1,
        "parallel/maxnthreads": 1,
    })
    start = time.perf_counter()
    model.optimize()
    seconds = time.perf_counter() - start
    found, bound = model.getNSols() > 0, model.getDualbound()
    return {
        "status": STATUSES.get(model.getStatus(), model.getStatus()),
        "seconds": seconds,
        "value": problem.value_at(formulation.best_point()) if found else None,
        "bound": None if model.isInfinity(abs(bound)) else bound,
        "iterations": model.getNTotalNodes(),
    }


def measure(request):
    outcome = solve(request)
    if outcome["seconds"] < SHORT_SECONDS and outcome["status"] != "time_limit":
        outcome["seconds"] = statistics.median(solve(request)["seconds"] for _ in range(3))
    return outcome


def version():
    model = Model()
    number = f"{model.getMajorVersion()}.{model.getMinorVersion()}.{model.getTechVersion()}"
    return f"SCIP {number} (PySCIPOpt {pyscipopt.__version__})"


if __name__ == "__main__":
    if sys.argv[1:2] == ["--check"]:
        parse(sys.argv[2])
        print(json.dumps(version()))
    else:
        print(json.dumps(measure(json.load(sys.stdin))))
