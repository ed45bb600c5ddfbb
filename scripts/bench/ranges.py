"""A problem in the JSON form, and the exact ranges that SCIP is given free of charge."""

import math
from dataclasses import dataclass

from pyscipopt import LP

NO_BOUND = 1e20
# Ranges come from LPs solved to a tolerance. Widened by this share, they cut off no feasible point.
MARGIN = 1e-9
# Dinkelbach's method visits a new vertex at each step, and needs fewer than ten in practice.
MOST_STEPS = 100


@dataclass
class Form:
    """The function sum(terms[j] * x[j]) + constant."""

    terms: dict
    constant: float

    def at(self, x):
        return math.fsum(v * x[j] for j, v in self.terms.items()) + self.constant

    def plus(self, factor, other):
        keys = self.terms.keys() | other.terms.keys()
        terms = {j: self.terms.get(j, 0) + factor * other.terms.get(j, 0) for j in sorted(keys)}
        return Form(terms, self.constant + factor * other.constant)

    def times(self, factor):
        return Form({}, 0).plus(factor, self)


def entries(vector):
    sparse = isinstance(vector, dict)
    return zip(vector["indices"], vector["values"]) if sparse else enumerate(vector)


def form(vector, constant):
    return Form({j: v for j, v in entries(vector) if v != 0}, constant)


def side(bounds, n, default, absent):
    if not isinstance(bounds, (list, dict)):
        bounds = [bounds] * n
    given = dict(entries(bounds))
    values = (given.get(j, default) for j in range(n))
    return [absent if v is None or abs(v) >= NO_BOUND else v for v in values]


def count_variables(data):
    vectors = [data.get(key) for key in ("variables", "lower", "upper")]
    vectors += [ratio[key] for ratio in data.get("ratios", []) for key in "cd"]
    vectors += [row["a"] for row in data.get("constraints", [])] + [data.get("linear", {}).get("c")]
    return next((len(v) for v in vectors if isinstance(v, list)), data.get("variables"))


class Problem:
    """The JSON form. Each row is a pair (form, op): form op 0."""

    def __init__(self, data):
        if data.get("ratioConstraints"):
            raise SystemExit("The models for SCIP do not cover ratio constraints.")
        self.n = count_variables(data)
        self.sense = data.get("sense", "minimize")
        self.lower = side(data.get("lower", 0), self.n, 0, -math.inf)
        self.upper = side(data.get("upper"), self.n, None, math.inf)
        self.integer = set(data.get("integer", []))
        linear = data.get("linear", {"c": []})
        self.linear = form(linear["c"], linear.get("constant", 0))
        self.ratios = [
            (form(r["c"], r["alpha"]), form(r["d"], r["gamma"])) for r in data.get("ratios", [])
        ]
        self.rows = [
            (form(row["a"], -row["b"]), row.get("op", "<=")) for row in data.get("constraints", [])
        ]

    def value_at(self, x):
        shares = (top.at(x) / bottom.at(x) for top, bottom in self.ratios)
        return math.fsum(shares) + self.linear.at(x)


class Region:
    """The rows and the box, without integrality, as one LP whose objective changes."""

    def __init__(self, problem):
        self.lp = LP()
        self.priced = {}
        far = self.lp.infinity()
        for low, high in zip(problem.lower, problem.upper):
            self.lp.addCol([], lb=max(low, -far), ub=min(high, far))
        for row, op in problem.rows:
            low = -far if op == "<=" else -row.constant
            high = far if op == ">=" else -row.constant
            self.lp.addRow(list(row.terms.items()), low, high)

    def lowest_point(self, objective):
        """A point that minimises the form, or None if there is none."""
        size = max(map(abs, objective.terms.values()), default=0) or 1
        for j in self.priced.keys() | objective.terms.keys():
            self.lp.chgObj(j, objective.terms.get(j, 0) / size)
        self.priced = objective.terms
        self.lp.solve(dual=False)
        return self.lp.getPrimal() if self.lp.isOptimal() else None

    def least(self, top, bottom):
        """The least top / bottom, for a positive bottom, by Dinkelbach's method."""
        least, objective = math.inf, top
        for _ in range(MOST_STEPS):
            x = self.lowest_point(objective)
            if x is None:
                break
            value = top.at(x) / bottom.at(x)
            if value >= least - MARGIN * abs(value):
                return value - MARGIN * abs(value)
            least, objective = value, top.plus(-value, bottom)
        return -math.inf

    def range(self, top, bottom=Form({}, 1)):
        return self.least(top, bottom), -self.least(top.times(-1), bottom)
