"""SCIP's models of a sum of ratios in any variables."""

import math

from pyscipopt import Model, quicksum


class Formulation:
    """The variables, the rows and the objective. A subclass states each ratio, in `share`."""

    def __init__(self, problem, region):
        self.problem = problem
        self.region = region
        self.model = Model()
        self.x = self.columns()
        for row, op in problem.rows:
            left = self.expression(row)
            self.model.addCons(left <= 0 if op == "<=" else left >= 0 if op == ">=" else left == 0)
        shares = [self.share(*self.oriented(*ratio)) for ratio in problem.ratios]
        self.model.setObjective(quicksum(shares) + self.expression(problem.linear), problem.sense)

    def columns(self):
        return [
            self.variable(bounds, "I" if j in self.problem.integer else "C")
            for j, bounds in enumerate(zip(self.problem.lower, self.problem.upper))
        ]

    def variable(self, bounds, kind="C"):
        low, high = (v if math.isfinite(v) else None for v in bounds)
        binary = (kind, low, high) == ("I", 0, 1)
        return self.model.addVar(lb=low, ub=high, vtype="B" if binary else kind)

    def expression(self, form):
        return quicksum(v * self.x[j] for j, v in form.terms.items()) + form.constant

    def oriented(self, top, bottom):
        """The same ratio with a positive denominator."""
        negative = self.problem.least_in_box(bottom) < 0 and self.region.range(bottom)[1] < 0
        return (top.times(-1), bottom.times(-1)) if negative else (top, bottom)

    def named(self, form):
        """A variable that equals the form, and has its range."""
        variable = self.variable(self.region.range(form))
        self.model.addCons(variable == self.expression(form))
        return variable

    def no_better(self, top, bottom, exact):
        """The objective pushes r against `exact`, so one side of the equation is enough."""
        r = self.variable(self.region.range(top, bottom))
        self.model.addCons(r >= exact if self.problem.sense == "minimize" else r <= exact)
        return r

    def point(self):
        return [self.model.getVal(variable) for variable in self.x]

    def best_point(self):
        """SCIP's point, moved into the box and onto integers, which it meets only to 1e-6."""
        problem = self.problem
        x = [round(v) if j in problem.integer else v for j, v in enumerate(self.point())]
        return [min(max(v, low), high) for v, low, high in zip(x, problem.lower, problem.upper)]


def multiple(top, bottom):
    """The k with c = k·d to within rounding, or None."""
    j = max(bottom.terms, key=lambda j: abs(bottom.terms[j]), default=None)
    if j is None or not top.terms.keys() <= bottom.terms.keys():
        return None
    k = top.terms.get(j, 0) / bottom.terms[j]
    pairs = ((top.terms.get(j, 0), k * d) for j, d in bottom.terms.items())
    return k if all(math.isclose(*pair, rel_tol=1e-12, abs_tol=1e-300) for pair in pairs) else None


class Product(Formulation):
    """r·D = N."""

    def share(self, top, bottom):
        r = self.variable(self.region.range(top, bottom))
        self.model.addCons(r * self.named(bottom) == self.named(top))
        return r


class Division(Formulation):
    """r against N / D, where N and D are variables."""

    def share(self, top, bottom):
        return self.no_better(top, bottom, self.named(top) / self.named(bottom))


class Direct(Formulation):
    """r against the ratio as it is written."""

    def share(self, top, bottom):
        return self.no_better(top, bottom, self.expression(top) / self.expression(bottom))


class Curve(Division):
    """r against k + K / D for each ratio with c = k·d, which shows SCIP its curvature."""

    def share(self, top, bottom):
        k = multiple(top, bottom)
        if k is None:
            return super().share(top, bottom)
        rest = top.constant - k * bottom.constant
        return self.no_better(top, bottom, k + rest * self.named(bottom) ** -1)


class Chords(Curve):
    """With the chords between neighbouring integers, for each convex K / y of an integer y."""

    # From y's least value on. The curve flattens, and its tangents lose less, as y grows.
    COUNT = 40

    def share(self, top, bottom):
        r = super().share(top, bottom)
        plain = list(bottom.terms.values()) == [1] and bottom.constant == 0 and not top.terms
        if plain and top.constant > 0 and self.problem.sense == "minimize":
            (j,) = bottom.terms
            first = math.ceil(max(1, self.problem.lower[j]))
            for k in range(first, first + self.COUNT) if j in self.problem.integer else ():
                self.model.addCons(r >= top.constant * (2 * k + 1 - self.x[j]) / (k * (k + 1)))
        return r


class CharnesCooper(Formulation):
    """One ratio of continuous variables, as an LP in t = 1 / D and x·t."""

    def columns(self):
        problem = self.problem
        linear = problem.linear.terms or problem.linear.constant
        if len(problem.ratios) != 1 or problem.integer or linear:
            raise SystemExit('The model "charnes-cooper" needs one ratio of continuous variables.')
        # D is scaled to its value in the middle of its range, or else t could be tiny.
        bottom = self.oriented(*problem.ratios[0])[1]
        ends = problem.least_in_box(bottom), -problem.least_in_box(bottom.times(-1))
        self.scale = sum(ends) / 2 if 0 < sum(ends) < math.inf else 1
        self.t = self.variable((0, math.inf))
        columns = []
        for low, high in zip(problem.lower, problem.upper):
            columns.append(self.variable((0 if low >= 0 else -math.inf, math.inf)))
            if math.isfinite(low) and low != 0:
                self.model.addCons(columns[-1] >= low * self.t)
            if math.isfinite(high):
                self.model.addCons(columns[-1] <= high * self.t)
        return columns

    def expression(self, form):
        return quicksum(v * self.x[j] for j, v in form.terms.items()) + form.constant * self.t

    def share(self, top, bottom):
        self.model.addCons(self.expression(bottom) == self.scale)
        return self.expression(top) / self.scale

    def point(self):
        return [v / self.model.getVal(self.t) for v in super().point()]
