import { invalid } from "../errors.ts";
import { createSolver } from "../search/solver.ts";
import type { SolveOptions, Solver } from "../search/types.ts";
import { Draft } from "./draft.ts";
import type { Bounds, Comparison, Problem, Ratio, Vector } from "./json.ts";
import { type Model, modelToJSON } from "./model.ts";
import { checkSize, readComparison, readList } from "./read.ts";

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
  /** Adds the rows A x ≤ b. */
  subjectTo(A: readonly Vector[], b: ArrayLike<number>): this;
  /** Adds the rows `A x op b`. */
  subjectTo(A: readonly Vector[], op: Comparison, b: ArrayLike<number>): this;
  /** Adds the limit `ratio op value`. Its denominator must keep one sign on the rows and the box. */
  subjectToRatio(ratio: Ratio, op: Comparison, value: number): this;
  /** Sets the bounds l ≤ x ≤ u. Default: 0 ≤ x. */
  box(l: Bounds, u: Bounds): this;
  /** Makes the listed variables whole numbers; with no list, all of them. */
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

/** The checked problem that a builder, or the JSON form, states now. */
export function modelOf(problem: ProblemBuilder | Problem): Model {
  if (problem instanceof Builder) return problem.snapshot();
  const draft = new Draft();
  draft.read((problem as ProblemBuilder)?.toJSON?.() ?? problem);
  return draft.snapshot();
}

class Builder implements ProblemBuilder {
  readonly #draft: Draft;

  constructor(draft: Draft) {
    this.#draft = draft;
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
    checkSize("rows", rows.length, "subjectTo.A");
    if (b.length !== rows.length) {
      throw invalid("subjectTo.b", `has ${b.length} entries, but A has ${rows.length} rows.`);
    }
    this.#draft.addRows(Array.from(rows, (a, k) => ({ a, op, b: b[k] })));
    return this;
  }

  subjectToRatio(ratio: Ratio, op: Comparison, value: number): this {
    this.#draft.addLimit(ratio, op, value);
    return this;
  }

  box(l: Bounds, u: Bounds): this {
    this.#draft.setBox(l, u);
    return this;
  }

  integer(indices?: ArrayLike<number>): this {
    this.#draft.addWholes(indices, false);
    return this;
  }

  binary(indices?: ArrayLike<number>): this {
    this.#draft.addWholes(indices, true);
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

  snapshot(): Model {
    return this.#draft.snapshot();
  }

  toJSON(): Problem {
    return modelToJSON(this.snapshot());
  }

  solve(options?: SolveOptions): Solver {
    return createSolver(this.snapshot(), options);
  }
}
