import { assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { ratioProblem } from "../../mod.ts";
import { formatProblem, parseProblem } from "../../lib/text/mod.ts";

const read = (text) => parseProblem(text).toJSON();
const rowsOf = (rows) => read(`min x + y\nst\n${rows}`).constraints;
const fixture = (name) =>
  Deno.readTextFileSync(new URL(`../fixtures/models/${name}`, import.meta.url));

describe("files of the first version", () => {
  const stored = {
    sense: "maximize",
    variables: ["wheat", "rye", "new barn", "spare", "debt"],
    ratios: [
      { c: [3, 4, 0, 0, 0], alpha: 50, d: [1, 2, 0, 0, 0], gamma: 10 },
      { c: [-0.5, 0, 0, 0, 0], alpha: 0, d: [0, 1, 0, 0, 0], gamma: 1 },
    ],
    linear: { c: [0, 0.1, -2, 0, 0], constant: 1.5 },
    constraints: [
      { a: [1, 1, 0, 0, 0], op: "<=", b: 10 },
      { a: [0, 1, -4, 0, 0], op: "<=", b: 2 },
      { a: [1, 2, 0, 0, 0], op: ">=", b: 1 },
      { a: [1, 2, 0, 0, 0], op: "<=", b: 25 },
      { a: [0, 1, 0, 0, 1], op: "=", b: 1 },
    ],
    ratioConstraints: [
      { c: [1, 0, 0, 0, 0], alpha: 0, d: [0, 1, 0, 0, 0], gamma: 1, op: "<=", value: 4 },
    ],
    lower: [0, 0, 0, -1, null],
    upper: [null, 6, 1, 1, null],
    integer: [0, 2],
  };

  it("a model text opens whole", () => assertEquals(read(fixture("farm_v1.lp")), stored));

  it("a JSON problem opens whole", () => {
    assertEquals(ratioProblem(JSON.parse(fixture("farm_v1.json"))).toJSON(), stored);
  });
});

describe("parseProblem", () => {
  const plain = {
    sense: "maximize",
    variables: ["x", "y"],
    ratios: [{ c: [2, -1], alpha: 1, d: [0, 1], gamma: 3 }],
    constraints: [{ a: [1, 1], op: "<=", b: 4 }],
    lower: [0, 0],
    upper: [null, null],
  };
  for (
    const [how, text] of Object.entries({
      "in capitals": "MAXIMIZE\n(2 x - y + 1) / (y + 3)\nSUBJECT TO\nx + y <= 4\nEND",
      "on one line": "maximise (2x-y+1)/(y+3) subject to x+y<=4",
      "with short keywords": "max(2x-y+1)/(y+3) st x+y<4",
      "with colons and semicolons": "max: (2*x - y + 1)/(y + 3);\ns.t.: c1: x + y =< 4;\nend",
      "as in a textbook": "Maximum z = (2·x − y + 1) ÷ (y + 3)\nsuch that x + y ≤ 4",
      "on Windows": "\ufeffMax\r\n (2x - y + 1)/(y + 3)\r\nST\r\n x + y <= 4\r\nEnd\r\n\x1a",
      "with old Mac line ends": "\\ note\rMax\r (2x - y + 1)/(y + 3)\rST\r x + y <= 4",
      "with odd spaces": "max\u00a0(2\u202fx - y + 1)/(y + 3)\nsubject\u00a0to\n\tx + y <= 4\u200b",
      "with comments": "\\* a *\\\nmax /* b\nc */ (2x-y+1)/(y+3) # d\nst // e\nx+y <= 4 \\ f, 1,5",
      "a term to a line": "max\no:\n(+2 x\n-1 y\n+1)\n/ (y+3)\ns.t.\nr(1)_:\n+1 x\n+1 y\n<= 4",
      "with sums to work out": "max (4(x - y/2) + 2 + 0 x)/(3 + y)/2\nst 2x + 1 <= 5 + x - y",
      "with empty sections": "max (2x-y+1)/(y+3)\nst\n x+y <= 4\nbounds\nbin\ngen\nsemi\nend",
    })
  ) it(`reads a model typed ${how}`, () => assertEquals(read(text), plain));

  it("takes every spelling of a comparison", () => {
    const ops = rowsOf("x<=1, x=<1; x<1\nx≤1\nx>=1\nx=>1\nx>1\nx≥1\nx=1\nx==1").map((r) => r.op);
    assertEquals(ops.join(" "), "<= <= <= <= >= >= >= >= = =");
  });

  it("reads an exponent as part of a number, and a spaced e as a variable", () => {
    assertEquals(read("min 2e3 x + 1.5E-2y + .5 z + 3. w").linear.c, [2000, 0.015, 0.5, 3]);
    assertEquals(read("min 2 e3 + 4e + 1").linear, { c: [2, 4], constant: 1 });
  });

  it("ends a constraint with its line, unless an operator holds it open", () => {
    assertEquals(rowsOf("x <= 3\n- x + y <= 1\nx\n- y >=\n-2\nx <= 1 +\ny\na: x = 1 b: y = 2"), [
      { a: [1, 0], op: "<=", b: 3 },
      { a: [-1, 1], op: "<=", b: 1 },
      { a: [1, -1], op: ">=", b: -2 },
      { a: [1, -1], op: "<=", b: 1 },
      { a: [1, 0], op: "=", b: 1 },
      { a: [0, 1], op: "=", b: 2 },
    ]);
  });

  it("does not take the rest of a right side for part of the next constraint's name", () => {
    assertEquals(rowsOf("x <= 2\n*3c: y <= 1\n,d: y >= 0").map(({ b }) => b), [6, 1, 0]);
  });

  it("makes two constraints of a range, and one for each name of a list", () => {
    assertEquals(rowsOf("5 >= x + y + 1 >= 2\nx, y >= 1/2"), [
      { a: [1, 1], op: "<=", b: 4 },
      { a: [1, 1], op: ">=", b: 1 },
      { a: [1, 0], op: ">=", b: 0.5 },
      { a: [0, 1], op: ">=", b: 0.5 },
    ]);
  });

  it("moves numbers out of a ratio constraint, on either side", () => {
    assertEquals(read("min x + y st 4 >= 2 x / (y + 1) + 1").ratioConstraints, [
      { c: [2, 0], alpha: 0, d: [0, 1], gamma: 1, op: "<=", value: 3 },
    ]);
  });

  it("makes no constraint of a side that is infinite, or 1e30 alone", () => {
    const open =
      "x <= 1e30\nx >= -1E+31\n1e30 >= y\nx / (y + 1) <= inf\n-inf <= x - y <= 3\n2 <= x <= +∞";
    assertEquals(rowsOf(open), [{ a: [1, -1], op: "<=", b: 3 }, { a: [1, 0], op: ">=", b: 2 }]);
    assertEquals(read(`min x + y\nst\n${open}`).ratioConstraints, undefined);
    const finite = rowsOf("x <= 9e29\nx <= (1e30)\nx <= 1e30 + 0\nx >= 1e30");
    assertEquals(finite.map(({ b }) => b), [9e29, 1e30, 1e30, 1e30]);
  });

  it("keeps an empty constraint, which may be impossible", async () => {
    const status = async (row) => (await parseProblem(`min x\nst\n${row}`).solve()).status;
    assertEquals(await status("a: <= 5\nb: 0 >= -1"), "optimal");
    assertEquals(await status("a: >= 5"), "infeasible");
    assertEquals(await status("a: 0 <= -1"), "infeasible");
  });

  it("takes other tools' names and unused variables beside a ratio", () => {
    const { variables, upper, constraints } = read(`max R&D / (pct% + 1) + 1e-06 e
      st
       1st_shift: R&D - ~r_1 <= 1
       MN/CR: x[San-Diego] <= 2
      bounds spare <= 9`);
    assertEquals(variables, ["R&D", "pct%", "e", "~r_1", "x[San-Diego]", "spare"]);
    assertEquals([upper.at(-1), constraints.map(({ b }) => b)], [9, [1, 2]]);
  });

  it("reads every kind of bound", () => {
    const { lower, upper } = read(`min a + b + c + d + f + g + h + i + j
      Bounds
       a FREE
       -inf <= b <= -2
       c = 3
       +Infinity >= d >= -1e30
       -5 <= f
       g, h <= 1/4
       i free, i <= 7
       -∞ <= j <= 1e+20`);
    assertEquals(lower, [null, null, 3, null, -5, 0, 0, null, null]);
    assertEquals(upper, [null, -2, 3, null, null, 0.25, 0.25, 7, null]);
  });

  it("takes a negative bound straight after its keyword", () => {
    assertEquals(read("min x bounds -1 <= x").lower, [-1]);
  });

  it("keeps a binary variable within its bounds, in any order of sections", () => {
    const { lower, upper, integer } = read(
      "min x\nBinaries x, y\nBounds y >= 1\nst x+y+z<=9\nint z",
    );
    assertEquals([lower, upper, integer], [[0, 1, 0], [1, 1, null], [0, 1, 2]]);
  });

  it("takes the names that other tools write, in any script", () => {
    const names = [
      "x(1,2)",
      "flow[a,b]",
      "x#1",
      "p.q",
      "_C1",
      "größe",
      "小麦",
      "x₁",
      "y'",
      "gen(1)",
    ];
    assertEquals(read(`min ${names.join(" + ")}`).variables, names);
  });

  it("takes both encodings of an accent for one name", () => {
    assertEquals(read("min caf\u00e9 + cafe\u0301").linear.c, [2]);
  });

  it("lets a keyword name a constraint, or a variable that an operator binds", () => {
    const { variables, constraints } = read("min gen + 2*max\nst\nbin: gen - max <= 1\ngen >= 2");
    assertEquals(variables, ["gen", "max"]);
    assertEquals(constraints.map((row) => row.a), [[1, -1], [1, 0]]);
  });

  it("reads a constraint of 200,000 terms", () => {
    const terms = Array.from({ length: 200_000 }, (_, j) => `${j} x${j}`);
    assertEquals(read(`min ${terms.join(" + ")}`).linear.c[199_999], 199_999);
  });
});

describe("formatProblem", () => {
  it("writes what a person would", () => {
    const text = `Maximize
 obj: (3 wheat + 4 rye + 50) / (wheat + 2 rye + 10)
    - 0.5 wheat / (rye + 1)
    + 0.1 rye - "new barn"
Subject To
 c1: wheat + rye <= 10
 c2: wheat / (rye + 1) <= 4
Bounds
 0 <= rye <= 6
General
 wheat
Binary
 "new barn"
End
`;
    assertEquals(formatProblem(parseProblem(text)), text);
  });

  it("keeps a right side of 1e30 finite", () => {
    const constraints = [{ a: [1], op: "<=", b: 1e30 }, { a: [1], op: ">=", b: -1e99 }];
    const ratioConstraints = [{ c: [1], alpha: 0, d: [1], gamma: 1, op: "<=", value: 1e30 }];
    const back = read(formatProblem({ linear: { c: [1] }, constraints, ratioConstraints }));
    assertEquals([back.constraints, back.ratioConstraints], [constraints, ratioConstraints]);
  });

  it("keeps the order of variables, unused ones included, with zero terms", () => {
    const text = formatProblem({ ratios: [{ c: [0, 0, 1], alpha: 0, d: [1, 0, 0], gamma: 1 }] });
    assertStringIncludes(text, "(0 x1 + 0 x2 + x3) / (x1 + 1)");
  });
});
