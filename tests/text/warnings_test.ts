import { assertEquals, assertStringIncludes, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { parseProblem } from "../../lib/text/mod.ts";

function warningsOf(text, format) {
  const warnings = [];
  parseProblem(text, { format, onWarning: (warning) => warnings.push(warning) });
  return warnings;
}

describe("a warning", () => {
  // Each text has a ▸ before the place that its one warning must name.
  for (
    const [what, [marked, cause, format]] of Object.entries({
      "<": ["max x st x ▸< 3", "read as <="],
      "> under Bounds": ["max x\nbounds\n x ▸> 3", "read as >=", "cplex"],
      "a misspelt variable": ["max wheat\nbounds 0 <= ▸wheet <= 1", "not a variable"],
      "a variable in another case": ["max wheat\ngeneral ▸Wheat", 'did you mean "wheat"'],
      "free after an upper bound": ["max x\nbounds x <= -1\n▸x free", "keeps its upper bound -1"],
      "a right side that only CPLEX takes for infinite": ["max x st x <= ▸1e20", "--format cplex"],
      "a right side of 1e30 that must be reached": ["max x st x >= ▸1e30", "finite number"],
      "a name that starts a comment": ["max x + 2 ▸#y\nst\n x <= 1", "start of a comment"],
      "a name with a doubled slash": ["max ▸a//b + c\nst\n a <= 1", "--format cplex"],
      "a name that is a ratio": ["max ▸A/B\nst\n A <= 1", "spaces around the /"],
      "a name that is a list": ["max x + y\nst\n ▸x,y <= 1", "--format cplex"],
      "a constraint's name that starts a comment, beside a ratio": [
        "max x / (y + 1)\nst\n ▸#1: x <= 1",
        "read as a comment",
      ],
      "a tool's name that could be a ratio": [
        "\\* t *\\\nmax\n ▸A/B + 2 gen\nst\n gen <= 1",
        "read as one name",
      ],
    })
  ) {
    it(`names the place of ${what}`, () => {
      const before = marked.split("▸")[0].split("\n");
      const warnings = warningsOf(marked.replace("▸", ""), format);
      assertEquals(warnings.map(({ line, column }) => [line, column]), [[
        before.length,
        before.at(-1).length + 1,
      ]]);
      assertStringIncludes(warnings[0].message, cause);
    });
  }

  it("is not given for ratios and comments that CPLEX could not read", () => {
    for (
      const text of ["max (x+1)/(y+2) # note\nst x <= 1/2 // note", "max x / y", "max 1/x + x/y"]
    ) {
      assertEquals(warningsOf(text), []);
    }
  });

  it("is given five times at most, and then counts the rest", () => {
    const warnings = warningsOf(`max x st ${"x < 1\n".repeat(1000)}`);
    assertEquals(warnings.length, 5);
    assertStringIncludes(warnings[4].message, "995 more");
  });

  it("is not given for a text that is refused", () => {
    const warnings = [];
    assertThrows(() =>
      parseProblem("max x st x < 1\n x <", { onWarning: (one) => warnings.push(one) })
    );
    assertEquals(warnings, []);
  });
});
