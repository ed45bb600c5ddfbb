import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { RatioError } from "../../mod.ts";
import { parseProblem } from "../../lib/text/mod.ts";

const fixture = (path) => Deno.readTextFileSync(new URL(`../fixtures/${path}`, import.meta.url));
const read = (text) => parseProblem(text, { format: "cplex" }).toJSON();

// Each optimum is the one that the tool reported for the model from which it wrote the file.
describe("a file that another tool wrote", () => {
  for (const [name, optimum] of Object.entries(JSON.parse(fixture("exported/optima.json")))) {
    it(`has that tool's optimum in ${name}, with or without the format`, async () => {
      const text = fixture(`exported/${name}`);
      assertEquals(parseProblem(text).toJSON(), read(text));
      const pasted = text.replaceAll("\n", "\r\n").replaceAll(" ", "\xa0");
      assertEquals(parseProblem(pasted).toJSON(), read(text));
      const { status, value } = await parseProblem(text).solve();
      assertEquals(status, "optimal");
      // CBC writes five decimals.
      assertAlmostEquals(
        value,
        optimum,
        (/^cbc/.test(name) ? 1e-5 : 2e-6) * (1 + Math.abs(optimum)),
      );
    });
  }
});

describe("a file in the CPLEX format", () => {
  const TWO_MEANINGS = /hash|^slash/;
  for (const [name, expected] of Object.entries(JSON.parse(fixture("cplex/expected.json")))) {
    const text = fixture(`cplex/${name}`);
    it(`has its known answer in ${name}`, async () => {
      const { status, value } = await parseProblem(text, { format: "cplex" }).solve();
      assertEquals(status, expected.status ?? "optimal");
      if (!expected.status) assertAlmostEquals(value, expected.value, 1e-6);
    });
    it(`${TWO_MEANINGS.test(name) ? "draws a warning" : "reads alike"} with no format in ${name}`, () => {
      const messages = [];
      const problem = parseProblem(text, { onWarning: ({ message }) => messages.push(message) });
      if (TWO_MEANINGS.test(name)) assert(messages.join().includes("--format cplex"));
      else assertEquals(problem.toJSON(), read(text));
    });
  }

  it("may have any of CPLEX's marks in a name", () => {
    const names = [..."!\"#$%&/,;?@_`'{}|~"].map((mark) => `${mark}a${mark}`).concat("(p)", "t°C");
    assertEquals(read(`max ${names.join(" + ")}`).variables, names);
  });

  it("needs no spaces around signs, comparisons or coefficients", () => {
    assertEquals(read("max\nobj:2x-y\nst\nc:x+3e2y<=4").constraints, [{
      a: [1, 300],
      op: "<=",
      b: 4,
    }]);
  });

  it("tells an indented variable from the keyword that it is spelt like", () => {
    const { upper, integer } = read("max\n bin + x + y\ngeneral\n bin\n x\nbinary\n y\nend");
    assertEquals([upper, integer], [[null, null, 1], [0, 1, 2]]);
  });

  it("has no constraint where a right side is 1e20", () => {
    assertEquals(
      read("max x\nst\n x <= 1e20\n x >= -1e+20\n x <= 9e19").constraints.map(({ b }) => b),
      [9e19],
    );
  });

  for (
    const [what, [text, cause]] of Object.entries({
      "a ratio of sums": ["max (x+1)/(y+2)", "no ratios"],
      "a spaced ratio": ["max x / y", "no ratios"],
      "a number over a variable": ["max 1/x", "no ratios"],
      "a variable on the right": ["max x\nst\n x <= 3 y", "ends with a number"],
      "a listed word that could be a keyword": [
        "max bin + x\ngeneral\nbin\nx",
        "Indent the variable",
      ],
      "a product typed into a tool's file": [
        "\\* t *\\\nmax 2x\nst\n x <= 1",
        "one name or an expression",
      ],
    })
  ) it(`is refused with ${what}`, () => void assertThrows(() => read(text), RatioError, cause));
});

describe("the options of parseProblem", () => {
  it("are checked", () => {
    for (const [key, value] of [["format", "mps"], ["onWarning", true], ["fromat", "cplex"]]) {
      assertThrows(() => parseProblem("max x", { [key]: value }), RatioError, `options.${key}`);
    }
  });

  it("let it be mapped over a list", () => {
    const problems = ["max x", "max y"].map(parseProblem);
    assertEquals(problems.map((problem) => problem.toJSON().variables), [["x"], ["y"]]);
  });
});
