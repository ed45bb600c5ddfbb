"""A problem in the JSON form."""

import math
from dataclasses import dataclass

NO_BOUND = 1e20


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
        plain = all("apply" not in r and r.get("weight", 1) == 1 for r in data.get("ratios", []))
        if not plain or data.get("sumConstraints") or data.get("sense") in ("minimax", "maximin"):
            raise SystemExit("The models for SCIP cover only a plain sum of ratios.")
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
        self.rows += [self.cleared(row) for row in data.get("ratioConstraints", [])]

    def cleared(self, row):
        """A ratio constraint times its denominator."""
        top, bottom = form(row["c"], row["alpha"]), form(row["d"], row["gamma"])
        if self.least_in_box(bottom) < 0:
            raise SystemExit("The models for SCIP need a ratio constraint's D >= 0 on the box.")
        return top.plus(-row["value"], bottom), row.get("op", "<=")

    def least_in_box(self, form):
        ends = (v * (self.lower if v > 0 else self.upper)[j] for j, v in form.terms.items() if v)
        return sum(ends) + form.constant

    def violation(self, x):
        """The most that x misses a bound, an integer or a row by, relative to the terms' size."""
        misses = [0] + [abs(x[j] - round(x[j])) for j in self.integer]
        for v, low, high in zip(x, self.lower, self.upper):
            misses.append(max(low - v, v - high) / max(1, abs(v)))
        for row, op in self.rows:
            excess = row.at(x) / max(1, sum(abs(v * x[j]) for j, v in row.terms.items()))
            misses.append(excess if op == "<=" else -excess if op == ">=" else abs(excess))
        return max(misses)

    def value_at(self, x):
        shares = (top.at(x) / bottom.at(x) for top, bottom in self.ratios)
        return math.fsum(shares) + self.linear.at(x)
