import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { formatProblem, parseProblem } from "../../lib/text/mod.ts";
import { fc, problems } from "../support/arbitrary_problems.ts";
import { answersOrLocates, checkMutatedText } from "../support/mutated_text.ts";

const holds = (arbitrary, check, numRuns) =>
  fc.assert(fc.property(arbitrary, check), { seed: 5, numRuns });

const piece = fc.oneof(
  fc.constantFrom(...'+ - * / ( ) <= >= = : , ; \\ " /* */ [ ^ . 0 1 2e3 1e99 1e-300'.split(" ")),
  fc.constantFrom(..."x y e3 x(1) inf free max st bounds general bin sos end".split(" ")),
  fc.constantFrom(..."abs( max( min( | ^2 ^1 ** ²".split(" ")),
  fc.constantFrom(" ", "\n", "\r\n"),
  fc.string({ unit: "binary", maxLength: 2 }),
);

function withAllForms(problem) {
  const { length } = problem.variables;
  const record = (fields, requiredKeys) =>
    fc.record(fields, { requiredKeys, noNullPrototype: true });
  const number = fc.oneof(
    fc.constantFrom(0, 1, -1),
    fc.double({ min: -1e100, max: 1e100, noNaN: true }).map((value) => value + 0),
  );
  const vector = fc.oneof(
    fc.constant(Array(length).fill(0)),
    fc.array(number, { minLength: length, maxLength: length }),
  );
  const term = record({
    c: vector,
    alpha: number,
    d: vector,
    gamma: number,
    apply: fc.constantFrom("abs", "square"),
    weight: number.filter((weight) => weight !== 1),
  }, ["c", "alpha", "d", "gamma"]);
  const ratios = fc.array(term, { minLength: 1, maxLength: 3 });
  const sum = record({
    ratios,
    linear: record({ c: vector, constant: number }),
    op: fc.constantFrom("<=", ">=", "="),
    value: number,
  }, ["ratios", "op", "value"]);
  return record({
    sense: fc.constantFrom("minimize", "maximize", "minimax", "maximin"),
    ratios,
    sumConstraints: fc.array(sum, { minLength: 1, maxLength: 3 }),
  }).map((forms) => ({ ...problem, ...forms }));
}

describe("the text format", () => {
  it("reads back what it writes, with every name and every double", () => {
    holds(problems, (problem) => {
      assertEquals(parseProblem(formatProblem(problem)).toJSON(), problem);
    }, 500);
  });

  it("reads back every kind of term, sense and sum constraint that it writes", () => {
    holds(problems.chain(withAllForms), (problem) => {
      assertEquals(parseProblem(formatProblem(problem)).toJSON(), problem);
    }, 400);
  });

  it("answers any run of tokens with a problem or a located error", () => {
    const start = fc.constantFrom("", "max ", "min x st ", "min x + y\nbounds\n");
    holds(fc.tuple(start, fc.array(piece)), ([start, pieces]) => {
      answersOrLocates(start + pieces.join(""));
      answersOrLocates(start + pieces.join(" "));
    }, 2000);
  });

  it("answers any damaged model with a problem or a located error", () => {
    const model = Deno.readTextFileSync(new URL("../fixtures/models/farm_v1.lp", import.meta.url));
    holds(fc.tuple(fc.nat(model.length), fc.nat(6), piece), ([at, cut, insert]) => {
      answersOrLocates(model.slice(0, at) + insert + model.slice(at + cut));
    }, 2000);
  });

  it("answers mutated files of other tools, in both formats, with a problem or a located error", () => {
    const outcomes = Array.from({ length: 1000 }, (_, seed) => checkMutatedText(seed)).flat();
    const read = outcomes.filter((outcome) => outcome === "read").length;
    assert(read > 200 && outcomes.length - read > 200, `${read} of ${outcomes.length} were read`);
  });

  it("gives an expression the value that JavaScript gives it", () => {
    const { sum } = fc.letrec((tie) => ({
      atom: fc.oneof(
        { maxDepth: 2 },
        fc.constantFrom("x", "y", "2", "3", "0.7", "-5"),
        fc.constantFrom("x", "4", "-y"),
        tie("sum").map((inner) => `(${inner})`),
      ),
      sum: fc.tuple(
        tie("atom"),
        fc.array(fc.tuple(fc.constantFrom("+", "-", "*", "/"), tie("atom")), { maxLength: 3 }),
      ).map((parts) => parts.flat(2).join(" ")),
    }));
    const [x, y] = [Math.PI, Math.E];
    const at = ([a, b], constant) => a * x + b * y + constant;
    let compared = 0;
    holds(sum, (text) => {
      const expected = new Function("x", "y", `return ${text}`)(x, y);
      let problem;
      try {
        problem = parseProblem(`min 0 x + 0 y + ${text}`).toJSON();
      } catch (error) {
        return assert(/quadratic|a ratio|by zero/.test(error.message), error.message);
      }
      if (!(Math.abs(expected) < 1e6)) return;
      const value = problem.ratios.reduce(
        (total, { c, alpha, d, gamma }) => total + at(c, alpha) / at(d, gamma),
        at(problem.linear.c, problem.linear.constant),
      );
      assertAlmostEquals(value, expected, 1e-8);
      compared++;
    }, 1000);
    assert(compared > 400);
  });
});
