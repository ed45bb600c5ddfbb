import { assert, assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { emptyShape, noteVector } from "../../lib/model/shape.ts";
import { bisection, RatioError, ratioProblem } from "../../mod.ts";
import { fc } from "../support/arbitrary_problems.ts";
import { ratio, row } from "../support/known.ts";

const GOOD = { ratios: [ratio([1, 2], 0, [1, 1], 1)], upper: [1, 1] };
const withRatio = (changes) => ({ ratios: [{ ...GOOD.ratios[0], ...changes }] });
const sparse = (indices, values) => withRatio({ c: { indices, values } });

/** The error comes at once, from the call itself, and its message starts with the path. */
function assertRefused(run, path, code = "invalid_input") {
  const error = assertThrows(run, RatioError);
  assertEquals([error.code, error.path], [code, path], error.message);
  assert(error.message.startsWith(`${path}: `), error.message);
}

describe("a bad problem is refused with the path to its fault", () => {
  const CASES = {
    "NaN": [withRatio({ c: [1, NaN] }), "ratios[0].c[1]"],
    "the null that JSON makes of NaN": [withRatio({ d: [null, 1] }), "ratios[0].d[0]"],
    "an infinite constant": [withRatio({ gamma: Infinity }), "ratios[0].gamma"],
    "a number past 1e100": [withRatio({ alpha: 1e101 }), "ratios[0].alpha"],
    "a number in a string": [withRatio({ c: ["1", 2] }), "ratios[0].c[0]"],
    "a BigInt": [withRatio({ c: new BigInt64Array(2) }), "ratios[0].c[0]"],
    "a hole": [withRatio({ c: new Array(2) }), "ratios[0].c[0]"],
    "a missing vector": [withRatio({ d: undefined }), "ratios[0].d"],
    "a missing constant": [withRatio({ alpha: undefined }), "ratios[0].alpha"],
    "ragged vectors": [withRatio({ c: [1, 2, 3] }), "ratios[0].d"],
    "an empty vector": [withRatio({ c: [] }), "ratios[0].c"],
    "a ragged row": [{ constraints: [row([1], "<=", 1)] }, "constraints[0].a"],
    "a ragged box": [{ upper: [1] }, "upper"],
    "a strict comparison": [{ constraints: [row([1, 1], "<", 1)] }, "constraints[0].op"],
    "a row with no side": [{ constraints: [{ a: [1, 1] }] }, "constraints[0].b"],
    "a limit with no value": [
      { ratioConstraints: [{ ...GOOD.ratios[0], op: "<=" }] },
      "ratioConstraints[0].value",
    ],
    "crossed bounds": [{ lower: [0, 2] }, "lower[1]"],
    "a NaN bound": [{ upper: [1, NaN] }, "upper[1]"],
    "a lower bound of +∞": [{ lower: [Infinity, 0] }, "lower[0]"],
    "a misspelt key": [{ constraint: [] }, "constraint"],
    "a misspelt key of a ratio": [withRatio({ beta: 1 }), "ratios[0].beta"],
    "a misspelt sense": [{ sense: "max" }, "sense"],
    "no objective": [{ ratios: [] }, "ratios"],
    "ratios that are no list": [{ ratios: GOOD.ratios[0] }, "ratios"],
    "a name used twice": [{ variables: ["x", "x"] }, "variables[1]"],
    "an integer index past the end": [{ integer: [2] }, "integer[0]"],
    "a fractional index": [sparse([0.5], [1]), "ratios[0].c.indices[0]"],
    "a repeated index": [sparse([1, 0, 1], [1, 2, 3]), "ratios[0].c.indices[2]"],
    "more indices than values": [sparse([0, 1], [1]), "ratios[0].c"],
    "a sparse index of 1e9": [sparse([1e9], [1]), "ratios[0].c.indices"],
  };
  for (const [fault, [changes, path]] of Object.entries(CASES)) {
    it(fault, () => assertRefused(() => ratioProblem({ ...GOOD, ...changes }).solve(), path));
  }

  it("no count of variables", () => {
    const c = { indices: [1e9], values: [1] };
    assertRefused(() => ratioProblem({ linear: { c } }).solve(), "variables");
  });

  it("something that is no problem at all", () => {
    for (const input of [null, "max: x", 3, []]) {
      assertRefused(() => ratioProblem(input), "problem");
    }
  });

  it("any value in any place, unless it is taken", () => {
    const limit = { ...GOOD.ratios[0], op: "<=", value: 1 };
    const places = [
      ...["sense", "variables", "ratios", "linear", "constraints", "lower", "upper", "integer"]
        .map((key) => (value) => ({ [key]: value })),
      ...["c", "alpha", "op", "value"]
        .map((key) => (value) => ({ ratioConstraints: [{ ...limit, [key]: value }] })),
      (value) => sparse(value, [1]),
      (value) => sparse([0], value),
    ];
    const anything = fc.anything({ withBigInt: true, withTypedArray: true, withMap: true });
    const check = (place, value) => {
      try {
        ratioProblem({ ...GOOD, ...place(value) }).solve();
      } catch (error) {
        assert(error instanceof RatioError && error.path, String(error));
      }
    };
    fc.assert(fc.property(fc.constantFrom(...places), anything, check), { seed: 1, numRuns: 1000 });
  });
});

describe("bad options are refused with the path to the fault", () => {
  const CASES = {
    "an unknown option": [{ timeLimit: 5 }, "timeLimit"],
    "a negative gap": [{ absoluteGap: -1 }, "absoluteGap"],
    "an infinite gap": [{ relativeGap: Infinity }, "relativeGap"],
    "a NaN time limit": [{ timeLimitMs: NaN }, "timeLimitMs"],
    "a time limit in a string": [{ timeLimitMs: "100" }, "timeLimitMs"],
    "a fractional count": [{ maxIterations: 1.5 }, "maxIterations"],
    "a null memory limit": [{ memoryLimitMb: null }, "memoryLimitMb"],
    "a controller for its signal": [{ signal: new AbortController() }, "signal"],
    "an unknown relaxation": [{ relaxation: "shenli" }, "relaxation"],
    "a plugin outside a list": [{ plugins: bisection() }, "plugins"],
    "a plugin's maker": [{ plugins: [bisection] }, "plugins[0]"],
    "a misspelt hook": [{ plugins: [{ name: "p", brunch() {} }] }, "plugins[0].brunch"],
    "a start of the wrong length": [{ start: [0] }, "start"],
    "a NaN in the start": [{ start: [0, NaN] }, "start[1]"],
    "something that is no checkpoint": [{ resume: "{}" }, "resume"],
  };
  for (const [fault, [options, path]] of Object.entries(CASES)) {
    it(fault, () => assertRefused(() => ratioProblem(GOOD).solve(options), `options.${path}`));
  }
});

describe("a problem past the size limits is refused before it is read", () => {
  // An array of this length has only holes, so reading any entry would give another error.
  const huge = new Array(2 ** 31);
  const CASES = {
    "variables": { variables: 1e9 },
    "ratios": { ratios: huge },
    "constraints": { constraints: huge },
    "ratios[0].c": withRatio({ c: huge }),
    "ratios[0].c.indices": sparse(huge, huge),
    "lower": { lower: huge },
  };
  for (const [path, changes] of Object.entries(CASES)) {
    it(path, () => assertRefused(() => ratioProblem({ ...GOOD, ...changes }), path, "too_large"));
  }

  it("too many coefficients in all", () => {
    const shape = { ...emptyShape(), coefficients: 50_000_000 };
    assertRefused(() => noteVector(shape, [1], [0], "linear.c"), "linear.c", "too_large");
  });
});
