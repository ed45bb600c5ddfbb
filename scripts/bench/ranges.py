"""The exact ranges that SCIP is given free of charge."""

import math
import time

from pyscipopt import LP, SCIP_LPPARAM

from problem import Form

# Ranges come from LPs solved to a tolerance. Widened by this share, they cut off no feasible point.
MARGIN = 1e-9
# Dinkelbach's method visits a new vertex at each step, and needs fewer than ten in practice.
MOST_STEPS = 100


class Region:
    """The rows and the box, without integrality, as one LP whose objective changes.

    Its LPs take at most `seconds` together. A side that they leave open is the box's, or infinite.
    """

    def __init__(self, problem, seconds):
        self.problem = problem
        self.seconds_left = seconds
        self.known = {}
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
        """A point that minimises the form, or None if there is none or no time to find it."""
        if self.seconds_left <= 0:
            return None
        size = max(map(abs, objective.terms.values()), default=0) or 1
        for j in self.priced.keys() | objective.terms.keys():
            self.lp.chgObj(j, objective.terms.get(j, 0) / size)
        self.priced = objective.terms
        self.lp.setRealParam(SCIP_LPPARAM.LPTILIM, self.seconds_left)
        start = time.perf_counter()
        self.lp.solve(dual=False)
        self.seconds_left -= time.perf_counter() - start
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
        return -math.inf if bottom.terms else self.problem.least_in_box(top) / bottom.constant

    def range(self, top, bottom=Form({}, 1)):
        key = tuple((tuple(form.terms.items()), form.constant) for form in (top, bottom))
        if key not in self.known:
            self.known[key] = self.least(top, bottom), -self.least(top.times(-1), bottom)
        return self.known[key]
