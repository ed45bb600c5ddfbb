import { invalid } from "../errors.ts";
import { Draft, DRAFTS } from "../model/draft.ts";
import type { Bounds, Comparison, Problem, Ratio, Vector } from "../model/json.ts";
import { modelToJSON } from "../model/model.ts";
import { checkSize, readComparison, readList } from "../model/read.ts";
import { createSolver } from "./solver.ts";
import type { SolveOptions, Solver } from "./types.ts";

/**
 * Puts a problem together. Each method copies its input, changes the builder and returns it, in any
 * order. A call that throws leaves the builder as it was.
 */
export interface ProblemBuilder {
  /** States the number of variables, or names them. Needed only when no vector is dense. */
  variables(countOrNames: number | readonly string[]): this;
  /** Adds the ratio (c·x + alpha) / (d·x + gamma) to the objective. */
  ratio(c: Vector, alpha: number, d: Vector, gamma: number): this;
  /** Adds c·x + constant to the objective. */
  linear(c: Vector, constant?: number): this;
  /** Adds the constraints A x ≤ b. */
  subjectTo(A: readonly Vector[], b: ArrayLike<number>): this;
  /** Adds the constraints `A x op b`. */
  subjectTo(A: readonly Vector[], op: Comparison, b: ArrayLike<number>): this;
  /** Adds the constraint `ratio op value`. Its denominator must keep one sign on the feasible region. */
  subjectToRatio(ratio: Ratio, op: Comparison, value: number): this;
  /** Sets the bounds l ≤ x ≤ u. Default: 0 ≤ x. */
  box(l: Bounds, u: Bounds): this;
  /** Makes the listed variables integers; with no list, all of them. */
  integer(indices?: ArrayLike<number>): this;
  /** Makes the listed variables 0 or 1, within their box; with no list, all of them. */
  binary(indices?: ArrayLike<number>): this;
  /** Seeks the least value, which is the default. */
  minimize(): this;
  /** Seeks the greatest value. */
  maximize(): this;
  /** The JSON form, which {@link ratioProblem} reads back to the same problem. */
  toJSON(): Problem;
  /** A solver for the problem as it stands now. Nothing runs until it is iterated or awaited. */
  solve(options?: SolveOptions): Solver;
}

/**
 * Starts a problem: empty, or from its JSON form.
 *
 * @example
 * ```ts
 * import { assertAlmostEquals, assertEquals } from "@std/assert";
 * import { ratioProblem } from "../../mod.ts";
 *
 * // x/y + y/x is least, at 2, where x = y.
 * const { status, value } = await ratioProblem()
 *   .ratio([1, 0], 0, [0, 1], 0)
 *   .ratio([0, 1], 0, [1, 0], 0)
 *   .subjectTo([[1, 1]], [5])
 *   .box(1, 4)
 *   .solve();
 *
 * assertEquals(status, "optimal");
 * assertAlmostEquals(value!, 2, 2e-6);
 * ```
 */
export function ratioProblem(json?: Problem): ProblemBuilder {
  const draft = new Draft();
  if (json instanceof Builder) {
    throw invalid("problem", "is a builder. Copy it with its .toJSON().");
  }
  if (json !== undefined) draft.read(json);
  return new Builder(draft);
}

class Builder implements ProblemBuilder {
  readonly #draft: Draft;

  constructor(draft: Draft) {
    this.#draft = draft;
    DRAFTS.set(this, draft);
  }

  variables(countOrNames: number | readonly string[]): this {
    this.#draft.setVariables(countOrNames);
    return this;
  }

  ratio(c: Vector, alpha: number, d: Vector, gamma: number): this {
    this.#draft.addRatio({ c, alpha, d, gamma });
    return this;
  }

  linear(c: Vector, constant?: number): this {
    this.#draft.addLinear({ c, constant });
    return this;
  }

  subjectTo(A: readonly Vector[], second: Comparison | ArrayLike<number>, third?: unknown): this {
    const compared = typeof second === "string" || third !== undefined;
    const op = compared ? readComparison(second, "subjectTo.op") : "<=";
    const rows = readList(A, "subjectTo.A");
    const b = readList(compared ? third : second, "subjectTo.b");
    checkSize("constraints", rows.length, "subjectTo.A");
    if (b.length !== rows.length) {
      throw invalid("subjectTo.b", `has ${b.length} entries, but A has ${rows.length} rows.`);
    }
    this.#draft.addConstraints(Array.from(rows, (a, k) => ({ a, op, b: b[k] })));
    return this;
  }

  subjectToRatio(ratio: Ratio, op: Comparison, value: number): this {
    this.#draft.addRatioConstraint(ratio, op, value);
    return this;
  }

  box(l: Bounds, u: Bounds): this {
    this.#draft.setBox(l, u);
    return this;
  }

  integer(indices?: ArrayLike<number>): this {
    this.#draft.addIntegers(indices, false);
    return this;
  }

  binary(indices?: ArrayLike<number>): this {
    this.#draft.addIntegers(indices, true);
    return this;
  }

  minimize(...stray: unknown[]): this {
    return this.#setSense(1, "minimize", stray);
  }

  maximize(...stray: unknown[]): this {
    return this.#setSense(-1, "maximize", stray);
  }

  #setSense(sense: 1 | -1, call: string, stray: unknown[]): this {
    if (stray.length > 0) {
      throw invalid(call, "takes no argument. State the objective with .ratio() and .linear().");
    }
    this.#draft.sense = sense;
    return this;
  }

  toJSON(): Problem {
    return modelToJSON(this.#draft.snapshot());
  }

  solve(options?: SolveOptions): Solver {
    return createSolver(this.#draft.snapshot(), options);
  }
}
