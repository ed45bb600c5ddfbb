import { assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { RatioError } from "../../mod.ts";
import { parseProblem } from "../../lib/text/mod.ts";

/** Each text has a ▸ before the place that its error must name. */
function refuses(cases, code = "invalid_input") {
  for (const [what, [marked, cause]] of Object.entries(cases)) {
    it(`refuses ${what}`, () => {
      const before = marked.split("▸")[0].split(/\r?\n/);
      const place = [before.length, [...before.at(-1).replace("\ufeff", "")].length + 1];
      const error = assertThrows(() => parseProblem(marked.replace("▸", "")), RatioError, cause);
      assertEquals([error.code, error.line, error.column], [code, ...place], error.message);
    });
  }
}

describe("a text that reads in two ways", () =>
  refuses({
    "a percentage": ["max x st x <= 40▸%", "Write 40% as 0.4"],
    "a decimal comma": ["\ufeffmax ▸0,5 x", "decimal comma"],
    "a comma in a bound": ["max x\r\nbounds\r\nx <= ▸1,000", "decimal comma"],
    "dots between thousands": ["max 𝑥 st 𝑥 <= ▸1.000.000", "not a number"],
    "an underscore in a number": ["max x st x <= ▸1_000", "not a number"],
    "a space between thousands": ["max x st x <= 1 ▸000", "no spaces inside a number"],
    "a factor after a division": ["max 1/2 ▸x", "inside or outside the denominator"],
    "2e3 beside a variable e3": ["max ▸2e3 + e3", '"e3" is a variable'],
    "2e+3 beside a variable e": ["max e st ▸2e+3f <= 1", '"e" is a variable'],
    "x(2) beside a variable x": ["max x + ▸x(2)", "one name or a product"],
    "w|x| beside a variable x": ["max x + ▸w|x|", "one name or a product"],
    "a keyword after a number": ["max x st x <= 3 ▸end", "keyword or a variable"],
    "a heading that is also a variable": ["max bin + x\n▸bin\nx", "that variable or a keyword"],
    "a constraint called bounds": ["max x\nst\n▸bounds: x >= -1", "name this constraint or start"],
    "a line that could belong to two constraints": [
      "max x\nst x <= y\n▸- z\n- w >= 1",
      "go on with",
    ],
    "a doubled slash between parentheses": ["max (x + 1) ▸// (y + 1)", "division or a comment"],
    "an objective's name used as a variable": ["max ▸z = x st z <= 1", "name the objective"],
    "a function that could be a subscripted name": ["min x + ▸abs(1)", "name with subscripts"],
    "a decimal comma inside max": ["min max(x, ▸1,5)", "decimal comma"],
    "abs after a division": ["min 1/2 ▸abs(x)", "inside or outside the denominator"],
    "a bar that closes nothing, beside others": ["min x - ▸y| + |x|", "a name or hold a bar"],
    "two upper bounds": ["max x\nbounds\nx <= 1\n▸x <= 2", "already has the upper bound 1"],
    "a list inside a range": ["max x + y\nbounds\n0 <= x▸, y <= 5", "two variables or two bounds"],
    "a list inside a constraint's range": ["max x + y st 0 <= x▸, y <= 5", "its own line"],
  }));

describe("a text that is not a sum of linear ratios", () =>
  refuses({
    "a product": ["max x ▸* y", "quadratic"],
    "a product with no sign": ["max 2 x ▸y", "quadratic"],
    "a product of sums": ["max (x + 1)▸(y + 1)", "quadratic"],
    "a product, with its helper variable": ["max x st x ▸* y <= 1", "t / x = y"],
    "a cube": ["max x▸^3", "t / x = x^2"],
    "a cube as a superscript": ["max x▸³", "only ^2"],
    "a negative power": ["max x▸**-1", "1 / x"],
    "a square of a square": ["max (x^2)▸^2", "only ^2"],
    "a variable as an exponent": ["max 2▸^x", "must be a number"],
    "a root of a negative number": ["max x + (-1)▸^0.5", "not a real number"],
    "a chain of powers": ["max 2^3▸^2 x", "inside or outside the exponent"],
    "a fraction as a bare exponent": ["max x^1▸/2", "inside or outside the exponent"],
    "a squared denominator": ["max x ▸/ y^2", "t = y^2"],
    "abs in a numerator": ["min abs(x - y) ▸/ y", "whole ratio"],
    "abs of a sum of ratios": ["min ▸abs(1 / x - 1 / y)", "abs of a sum of ratios"],
    "abs of a ratio and a variable": ["min ▸|1 / x - y|", "a ratio plus a variable"],
    "a square of a sum of ratios": ["min (1 / x - 1 / y)▸^2", "t = a / b + c / d"],
    "bars inside bars": ["min ▸||x| - 1|", "an abs plus a number"],
    "a product of absolute values": ["min |x| ▸|y|", "only by a number"],
    "abs of a list": ["min abs▸(x, y)", "take a list"],
    "a sum of ratios inside max": ["min max(x, ▸1 / x + 1 / y)", "max() of a sum of ratios"],
    "a number added to abs inside max": ["min max(▸abs(x) + 1, y)", "an abs plus a number"],
    "max beside a ratio": ["min ▸max(x, y) + 1 / x", "t >= a and t >= b"],
    "a sum of two min": ["max min(x, y) + ▸min(x, 1)", "t <= a and t <= b"],
    "max in a denominator": ["max x / ▸max(x, y)", "max() in a denominator"],
    "max in a product": ["min x * ▸max(x, y)", "max() in a product"],
    "min inside max": ["min max(x, ▸min(x, y))", "min() inside max()"],
    "max inside abs": ["min ▸abs(max(x, y))", "max() inside abs"],
    "max under Maximize": ["Maximize ▸max(x, y)", "max() under Maximize"],
    "a negated max under Minimize": ["Minimize -▸max(x, y)", "nor is -max()"],
    "max in a constraint": ["max x st\n▸max(x, y) <= 1", "its own constraint"],
    "max with no sense before it": ["max▸(x / y, y / x)", "Minimize max("],
    "a second objective in parentheses": ["max x + 3\n▸min (y + 1)", "one objective"],
    "CPLEX's quadratic part": ["max x + ▸[ x * y ] / 2", "quadratic"],
    "a function": ["max ▸sqrt(x)", "sqrt()"],
    "a ratio of ratios": ["max 1 ▸/ (1 + 1 / x)", "ratio inside a ratio"],
    "a ratio times a variable": ["max 1 / x ▸* y", "only by a number"],
    "SOS": ["max x\n▸SOS\n s1: S1:: x:1", '"SOS" is not supported'],
    "semi-continuous variables": ["max x\n▸Semi-Continuous\n x", '"Semi-Continuous" is not'],
    "lazy constraints": ["max x\n▸Lazy Constraints\n x <= 1", '"Lazy Constraints" is not'],
    "an indicator": ["max x st b = 1 ▸-> x <= 1", "indicator"],
    "not equal": ["max x st x ▸!= 1", "not equal"],
    "a second objective": ["max x\n▸min y", "one objective"],
  }));

describe("a text with a slip", () =>
  refuses({
    "nothing at all": ["▸", "Minimize or Maximize"],
    "no variable": ["▸max 3", "no variable"],
    "constraints with no heading": ["max x\n▸x <= 1", "Subject To"],
    "an open parenthesis": ["max ▸(x + 1 / (y + 1)\nst x <= 1", "not closed"],
    "a stray parenthesis": ["max x + 1▸) / y", "closes no"],
    "an open bar": ["min ▸|x - 1\nst x <= 1", "this | is not closed"],
    "an open comment": ["max x ▸/* + y", "never closed"],
    "an open quote": ['max ▸"x + y', "quoted name"],
    "a dangling operator": ["max x +\n▸End", "the keyword"],
    "a constraint with no comparison": ["max x\nst\na: ▸x + y\nb: x <= 1", "no <=, >= or ="],
    "a constraint with no right side": ["max x\nst\nx <=\n▸y <= 1", "no right side"],
    "a constraint of numbers": ["max x st ▸1 <= 2", "no variable"],
    "a chain of variables": ["max x st x <= y ▸<= z", "range between numbers"],
    "a misspelt heading": ["max x\nst x <= 1\n▸Bonds\n-5 <= x", "not a keyword"],
    "a misspelt End": ["max x + 3\n▸Ende", "not a keyword"],
    "a constraint under Bounds": ["max x + y\nbounds x ▸+ y <= 1", "under Subject To"],
    "an upper bound below the default 0": ["max x\nbounds ▸x <= -1", "-inf <= x <= -1"],
    "an infinite lower bound": ["max x\nbounds ▸x >= inf", "no number is"],
    "a binary variable kept from 0 and 1": ["max x\nbounds x >= 2\nbinary ▸x", "neither 0 nor 1"],
    "infinity as a term": ["max x st x <= 1 + ▸inf", "not a finite number"],
    "a constraint that asks for infinity": ["max x st x >= ▸inf", "no number is >= Infinity"],
    "an empty constraint with no name": ["max x\nst\n▸<= 1", "expected a number"],
    "a lower bound on a free variable": ["max x\nbounds x >= 1\n▸x free", "already has the lower"],
    "a product in a tool's file, after a name that is no fault": [
      "\\* t *\\\nmax x + 2 gen\n + y ▸z",
      "missing before",
    ],
    "a slip on the same line as such a name": [
      "\\* t *\\\nmax 2 gen + y + 3 st ▸z",
      "missing before",
    ],
    "an MPS file": ["▸* note\nNAME t\nROWS\n N obj\nCOLUMNS\n x obj 1\nENDATA", "glpsol --freemps"],
    "a division by zero": ["max x ▸/ (2 - 2)", "divides by zero"],
    "a number that overflows": ["max ▸1e999 x", "too large"],
    "a number that underflows": ["max ▸1e-999 x", "too small"],
    "a coefficient past the builder's limit": ["max x st ▸1e200 x <= 1", "at most 1e+100"],
    "text after End": ["max x\nend\n▸x <= 1", "after End"],
    "a currency sign": ["max 3▸€ x", "U+20AC"],
  }));

describe("a text that only CPLEX's rules could read, by making names of a person's signs", () =>
  refuses({
    "a ratio": ["max x/y + 2 ▸gen\nst\n x + y <= 4", "--format cplex"],
    "a comment": ["max x + 2 ▸gen\nst\n#old: x <= 1\n x + gen <= 4", "--format cplex"],
    "a semicolon": ["max x + 2 ▸gen;\nst\n x + gen <= 4", "--format cplex"],
    "a list": ["max x + y + 2 ▸gen\nst\n x,y <= 4", "--format cplex"],
    "an absolute value": ["max |x| + 2 ▸gen\nst\n x <= 4", "--format cplex"],
    "a full stop": ["max x + y▸.\nst\n x + y <= 4", "--format cplex"],
    "a unit": ["max x\nst\n x <= 4 ▸$US", "U+0024"],
    "a ratio typed into a tool's file": [
      "\\* t *\\\nMaximize\n x/y + 2 ▸gen\nSubject To\n x + y <= 4\nEnd",
      "--format cplex",
    ],
  }));

describe("a text past the limits", () =>
  refuses({
    "deep nesting": [`max ${"(".repeat(50)}▸${"(".repeat(1e5)}`, "50 deep"],
    "deep functions": [`min ${"abs(".repeat(50)}abs▸${"(abs".repeat(1e4)}`, "50 deep"],
    "a long product": [`max x${" * 2".repeat(19)} ▸* 2`, "20 factors"],
    "too many characters": ["▸" + " ".repeat(1e8 + 1), "longer than"],
  }, "too_large"));
