import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { RatioError } from "../../mod.ts";
import { formatProblem, parseProblem } from "../../lib/text/mod.ts";
import { dice } from "../support/random_problems.ts";

const read = (text, options) => parseProblem(text, options).toJSON();
const sumsOf = (rows) => read(`min x + y + t\nst\n${rows}`).sumConstraints;

/** The value of an objective or of a sum constraint's left side, in the JSON form. */
function valueOf({ sense, ratios, linear }, point) {
  const at = (c, constant) => c.reduce((sum, v, j) => sum + v * point[j], constant);
  const terms = ratios.map(({ c, alpha, d, gamma, apply, weight = 1 }) => {
    const r = at(c, alpha) / at(d, gamma);
    return weight * (apply === "abs" ? Math.abs(r) : apply ? r * r : r);
  });
  const combine = { minimax: Math.max, maximin: Math.min }[sense] ?? ((a, b) => a + b);
  return (terms.length > 0 ? terms.reduce((a, b) => combine(a, b)) : 0) +
    (linear ? at(linear.c, linear.constant) : 0);
}

describe("absolute values and squares", () => {
  const miss = { c: [1, -1], alpha: 0, d: [0, 1], gamma: 0 };
  for (
    const [apply, texts] of Object.entries({
      abs: ["-2 abs(x / y - 1)", "-2|x/y-1|", "ABS (-1 + x/y) / -0.5", "-|(x - y) / y| * 2"],
      square: ["-2 (x / y - 1)^2", "-2(x/y-1)**2", "-2 (x/y - 1)²", "-(2 |x/y - 1|)^(2) / 2"],
    })
  ) {
    it(`reads every spelling of a weighted ${apply}`, () => {
      for (const text of texts) {
        assertEquals(read(`min ${text}\nEnd`).ratios, [{ ...miss, apply, weight: -2 }], text);
      }
    });
  }

  it("takes a linear expression for a ratio over 1", () => {
    assertEquals(read("min |x - y| - x^2 st x <= 1").ratios, [
      { c: [1, -1], alpha: 0, d: [0, 0], gamma: 1, apply: "abs" },
      { c: [1, 0], alpha: 0, d: [0, 0], gamma: 1, apply: "square", weight: -1 },
    ]);
  });

  it("works out a power of a number", () => {
    assertEquals(read("min 2^3 x - 2^2 + 2⁻¹ y").linear, { c: [8, 0.5], constant: -4 });
  });
});

describe("max and min", () => {
  it("folds numbers into each ratio, and keeps the linear term apart", () => {
    const { sense, ratios, linear } = read("Minimize max((100 + 40 / x) / 4, y - 1, 0) + 2 y");
    assertEquals([sense, linear], ["minimax", { c: [0, 2], constant: 0 }]);
    assertEquals(ratios, [
      { c: [25, 0], alpha: 10, d: [1, 0], gamma: 0 },
      { c: [0, 1], alpha: -1, d: [0, 0], gamma: 1 },
      { c: [0, 0], alpha: 0, d: [0, 0], gamma: 1 },
    ]);
  });

  it("reads every spelling of a maximin", () => {
    const ratios = [2, 4].map((alpha) => ({ c: [0], alpha, d: [1], gamma: 0 }));
    for (
      const text of [
        "Maximize\n min(2 / x,\n 4 / x)",
        "max: 2 Minimum (1/x, 2/x)",
        "max z = -max(-2/x, -4/x)",
        "max min(min(2/x), 4/x)",
      ]
    ) assertEquals([read(text).sense, read(text).ratios], ["maximin", ratios], text);
  });

  it("leaves abs, max and min free to be variables", () => {
    const { variables, ratios } = read("min max(abs(abs), max, min) st\nmax + min >= abs");
    assertEquals([variables, ratios.length], [["abs", "max", "min"], 3]);
  });
});

describe("sum constraints", () => {
  const ratio = { c: [1, 0, 0], alpha: 0, d: [0, 1, 0], gamma: 0 };
  const negated = { ...ratio, c: [-1, 0, 0] };

  it("compares a ratio with a variable", () => {
    assertEquals(sumsOf("x / y <= t + 2"), [
      { ratios: [ratio], linear: { c: [0, 0, -1], constant: 0 }, op: "<=", value: 2 },
    ]);
  });

  it("makes two of a range, whose ends may be variables", () => {
    const ratios = [{ ...ratio, apply: "abs" }];
    assertEquals(sumsOf("1 <= abs(x / y) <= 2"), [
      { ratios, op: ">=", value: 1 },
      { ratios, op: "<=", value: 2 },
    ]);
    assertEquals(sumsOf("-t <= x / y - 1 <= t"), [
      { ratios: [negated], linear: { c: [0, 0, -1], constant: 0 }, op: "<=", value: -1 },
      { ratios: [ratio], linear: { c: [0, 0, -1], constant: -1 }, op: "<=", value: 0 },
    ]);
  });

  it("leaves one plain ratio and numbers a ratio constraint", () => {
    const problem = read("min x + y + t st (2 x / y + 2) / 2 <= 3");
    assertEquals(problem.ratioConstraints, [{ ...ratio, op: "<=", value: 2 }]);
    assertEquals(problem.sumConstraints, undefined);
  });

  it("writes one with no ratio as a linear constraint", () => {
    const linear = { c: [2], constant: 1 };
    const sumConstraints = [{ ratios: [], linear, op: "<=", value: 4 }];
    const { constraints } = read(formatProblem({ linear, sumConstraints }));
    assertEquals(constraints, [{ a: [2], op: "<=", b: 3 }]);
  });
});

describe("functions beside the CPLEX format", () => {
  const tool = (terms) => `\\* t *\\\nMinimize\n obj: x\nSubject To\n c: ${terms} >= 1\nEnd`;

  it("are names in that format, which has no powers", () => {
    const { variables } = read("min abs(x) + max(1,2) + |x|", { format: "cplex" });
    assertEquals(variables, ["abs(x)", "max(1,2)", "|x|"]);
    assertThrows(() => read("min x^2", { format: "cplex" }), RatioError, "powers");
  });

  it("are names in a tool's file, unless they hold its variables", () => {
    assertEquals(read(tool("abs(a) + x")).variables, ["x", "abs(a)"]);
    assertEquals(read(tool("A/B + x")).variables, ["x", "A/B"]);
    assertEquals(read(tool("abs(x)")).sumConstraints[0].ratios[0].apply, "abs");
  });

  it("draw a warning where CPLEX would read a name", () => {
    const heard = [];
    read("min abs(x)", { onWarning: ({ message }) => heard.push(message) });
    assertEquals(heard.map((message) => message.includes("here it is a function")), [true]);
  });
});

describe("a text with functions", () => {
  it("is written as a person would", () => {
    const text = `Minimize
 obj: max(2 abs((x - y) / y),
    -(x / (y + 1))^2,
    x + 1,
    0)
    + 0.1 y
Subject To
 c1: 4 / x + 9 / y - t <= 0
 c2: x^2 - abs(y - 1) = 2
End
`;
    assertEquals(formatProblem(parseProblem(text)), text);
  });

  it("has the value that JavaScript gives it, or is refused", () => {
    const point = [Math.PI / 3, -Math.E / 2];
    const evaluate = (code) => new Function("x", "y", `return ${code}`)(...point);
    let compared = 0;
    for (let seed = 0; seed < 3000; seed++) {
      const { int, pick } = dice(seed);
      /** A random expression, as model text and as JavaScript. */
      const draw = (depth) => {
        if (depth === 0) return Array(2).fill(pick(["x", "y", "2", "0.7", "(x/y)", "(3/(x + 1))"]));
        const [a, A] = draw(depth - 1), [b, B] = draw(int(0, depth - 1));
        const op = pick(["+", "-", "-", "*", "/"]),
          k = pick([-3, 0.5, 2]),
          f = pick(["max", "min"]);
        return pick([
          [`(${a} ${op} ${b})`, `(${A} ${op} ${B})`],
          [`(${a} + ${k})`, `(${A} + ${k})`],
          [`(${k} * ${a})`, `(${k} * ${A})`],
          [`(-${a}^2)`, `(-(${A} ** 2))`],
          [`(${a}^1)`, A],
          [pick([`abs(${a})`, `|${a}|`]), `Math.abs(${A})`],
          [`${f}(${a}, ${b})`, `Math.${f}(${A}, ${B})`],
        ]);
      };
      const [a, A] = draw(int(1, 3)), [b, B] = draw(int(0, 2));
      const isConstraint = seed % 3 === 0;
      const text = isConstraint
        ? `min x + y st 0 / x + 0 x + ${a} <= ${b}`
        : `${pick(["min", "max"])} 0 x + 0 y + ${a}`;
      const expected = evaluate(isConstraint ? `${A} - ${B}` : A);
      let problem;
      try {
        problem = read(text);
      } catch (error) {
        assert(/not supported|only by a number|no variable|by zero/.test(error.message), text);
        continue;
      }
      if (!(Math.abs(expected) < 1e6)) continue;
      const sum = isConstraint ? problem.sumConstraints[0] : problem;
      assertAlmostEquals(valueOf(sum, point) - (sum.value ?? 0), expected, 1e-8, text);
      compared++;
    }
    assert(compared > 1000, `${compared}`);
  });
});
