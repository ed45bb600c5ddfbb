"""SCIP's models of a sum of ratios in binary variables, with y = 1 / D and z = x·y.

See Şen, Atamtürk and Kaminsky, Operations Research, 2018. Each y and z is divided by its greatest
value, so that no coefficient of a linear row exceeds 1, whatever the weights.
"""

import math
from bisect import bisect_left

from pyscipopt import quicksum

from models import Formulation, multiple
from problem import Form

# A weight this many times the rival's wins all but 1e-7 of a customer, and so does any greater one.
GREATEST_WEIGHT = 1e7


def cardinality(problem):
    """The fewest and the most variables that can be 1, by the rows that count all of them."""
    fewest, most = 0, problem.n
    for row, op in problem.rows:
        if len(row.terms) == problem.n and set(row.terms.values()) == {1}:
            fewest = fewest if op == "<=" else max(fewest, math.ceil(-row.constant))
            most = most if op == ">=" else min(most, math.floor(-row.constant))
    return fewest, most


def least_sum(ascending, fewest, most):
    return sum(ascending[: max(0, fewest, min(most, bisect_left(ascending, 0)))])


class Ranges:
    """A form's range under the cardinality constraint, and the same given one variable's value."""

    def __init__(self, form, n, counts):
        self.form = form
        self.fewest, self.most = counts
        self.up = sorted(form.terms.get(j, 0) for j in range(n))
        self.down = [-v for v in reversed(self.up)]
        self.low, self.high = self.over(self.up, self.down, form.constant, 0)

    def over(self, up, down, constant, taken):
        counts = self.fewest - taken, self.most - taken
        return constant + least_sum(up, *counts), constant - least_sum(down, *counts)

    def given(self, j, value):
        # The others are added afresh: taking a weight of 1e35 off a sum would leave nothing.
        d = self.form.terms.get(j, 0)
        up, down = self.up.copy(), self.down.copy()
        del up[bisect_left(up, d)], down[bisect_left(down, -d)]
        return self.over(up, down, self.form.constant + value * d, value)


class Binary(Formulation):
    def columns(self):
        columns = super().columns()
        if any(x.vtype() != "BINARY" for x in columns):
            raise SystemExit("This model needs binary variables.")
        self.counts = cardinality(self.problem)
        return columns

    def ranges(self, bottom):
        ranges = Ranges(bottom, self.problem.n, self.counts)
        if ranges.low <= 0:
            raise SystemExit("This model needs denominators that are positive on the box.")
        return ranges

    def saturating(self, top, bottom):
        """The w of a ratio w − K / D that is concave, rises with each x and is maximised."""
        w = multiple(top, bottom) if bottom.terms else 0
        rises = w is not None and w * bottom.constant >= top.constant
        positive = all(d > 0 for d in bottom.terms.values())
        if not (rises and positive and self.problem.sense == "maximize"):
            raise SystemExit("This model needs to maximise ratios w − K / D, with K and d positive.")
        return w


class Lifted(Binary):
    """D·y = 1 and r = N·y, which are linear in y and z. A subclass ties each z to x·y, in `link`."""

    def share(self, top, bottom):
        ranges = self.ranges(bottom)
        y = self.variable((ranges.low / ranges.high, 1))
        self.begin(top, bottom, ranges, y)
        z = {}
        for j in sorted(top.terms.keys() | bottom.terms.keys()):
            on, scaled = ranges.given(j, 1), self.variable((0, 1))
            self.link(self.x[j], y, scaled, ranges.low, on, ranges.given(j, 0))
            z[j] = scaled, on[0]

        def times_y(form):
            terms = quicksum(v / z[j][1] * z[j][0] for j, v in form.terms.items())
            return terms + form.constant / ranges.low * y

        return self.finish(top, bottom, times_y)

    def begin(self, top, bottom, ranges, y):
        """Whatever a ratio needs before its links."""

    def finish(self, top, bottom, times_y):
        self.model.addCons(times_y(bottom) == 1)
        return times_y(top)

    def mccormick(self, x, y, z, low, on, off):
        """The four rows from D's range given x = 1, `on`, and given x = 0, `off`."""
        self.model.addCons(z <= x)
        self.model.addCons(z >= on[0] / on[1] * x)
        self.model.addCons(y - low / on[0] * z >= low / off[1] * (1 - x))
        self.model.addCons(y - low / on[0] * z <= low / off[0] * (1 - x))


class Milp(Lifted):
    """The conditional McCormick rows."""

    link = Lifted.mccormick


class Haase(Lifted):
    """Haase's MILP for maximum capture, with conditional bounds: z needs only its upper rows."""

    def begin(self, top, bottom, ranges, y):
        self.saturating(top, bottom)

    def link(self, x, y, z, low, on, off):
        self.model.addCons(z <= x)
        self.model.addCons(low / on[0] * z <= y)


class Conic(Lifted):
    """The rotated cones y·D ≥ 1 and z·D ≥ x², with each ratio shifted to push y and z down."""

    def begin(self, top, bottom, ranges, y):
        weights = [bottom.terms.get(j, 0) for j in top.terms.keys() | bottom.terms.keys()]
        if min(weights + [bottom.constant]) <= 0:
            raise SystemExit("The conic models need positive weights.")
        if ranges.high > GREATEST_WEIGHT * ranges.low:
            raise SystemExit('SCIP fails on cones over so wide a range. Use "saturation".')
        self.scaled_d = self.variable((1, ranges.high / ranges.low))
        self.model.addCons(self.scaled_d == self.expression(bottom.times(1 / ranges.low)))
        self.model.addCons(y * self.scaled_d >= 1)

    def link(self, x, y, z, low, on, off):
        self.model.addCons(low / on[0] * z * self.scaled_d >= x * x)

    def finish(self, top, bottom, times_y):
        prices = [top.terms.get(j, 0) / d for j, d in bottom.terms.items()]
        best = max if self.problem.sense == "maximize" else min
        k = best(prices + [top.constant / bottom.constant])
        self.model.addCons(times_y(bottom) >= 1)
        return k + times_y(top.plus(-k, bottom))


class ConicMcCormick(Conic):
    """The cones and the conditional McCormick rows."""

    def link(self, *parts):
        super().link(*parts)
        self.mccormick(*parts)


class Saturation(Binary):
    """The convex form w − K / D of maximum capture, to which its conic form reduces.

    Weights are capped, and a row of submodularity bounds each ratio by what the sites win alone.
    """

    def share(self, top, bottom):
        w = self.saturating(top, bottom)
        rival = bottom.constant
        weights = Form({j: min(d / rival, GREATEST_WEIGHT) for j, d in bottom.terms.items()}, 1)
        ranges = self.ranges(weights)
        d = self.variable((ranges.low, ranges.high))
        won = self.variable((0, 1 - 1 / ranges.high))
        self.model.addCons(d == self.expression(weights))
        self.model.addCons(won + d**-1 <= 1)
        alone = Form({j: v / ranges.given(j, 1)[0] for j, v in weights.terms.items()}, 0)
        self.model.addCons(won <= self.expression(alone))
        return top.constant / rival + (w - top.constant / rival) * won
