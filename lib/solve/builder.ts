import { invalid } from "../errors.ts";
import { Draft, DRAFTS } from "../model/draft.ts";
import type {
  BoundsInput,
  Comparison,
  Problem,
  ProblemInput,
  Ratio,
  TermOptions,
  TermSum,
  VectorInput,
} from "../model/json.ts";
import { modelToJSON } from "../model/model.ts";
import { checkSize, readComparison, readList, readObject } from "../model/read.ts";
import { createSolver } from "./solver.ts";
import type { SolveOptions, Solver } from "./types.ts";

/**
 * Puts a problem together. Each method copies its input, changes the builder and returns it, in any
 * order. A call that throws leaves the builder as it was.
 */
export interface ProblemBuilder {
  /** States the number of variables, or names them. Vectors given after that may use the names. */
  variables(countOrNames: number | readonly string[]): this;
  /** Adds the ratio (c·x + alpha) / (d·x + gamma) to the objective, or its absolute value or square. */
  ratio(c: VectorInput, alpha: number, d: VectorInput, gamma: number, options?: TermOptions): this;
  /** Adds c·x + constant to the objective. */
  linear(c: VectorInput, constant?: number): this;
  /** Adds the constraints A x ≤ b. */
  subjectTo(A: readonly VectorInput[], b: ArrayLike<number>): this;
  /** Adds the constraints `A x op b`. */
  subjectTo(A: readonly VectorInput[], op: Comparison, b: ArrayLike<number>): this;
  /** Adds the constraint `ratio op value`. Its denominator must not take both signs. */
  subjectToRatio(ratio: Ratio<VectorInput>, op: Comparison, value: number): this;
  /** Adds the constraint `sum op value`, for a sum of terms like those of the objective. */
  subjectToSum(sum: TermSum<VectorInput>, op: Comparison, value: number): this;
  /** Sets the bounds l ≤ x ≤ u. Default: 0 ≤ x. */
  box(l: BoundsInput, u: BoundsInput): this;
  /** Makes the listed variables integers; with no list, all of them. */
  integer(indices?: ArrayLike<number | string>): this;
  /** Makes the listed variables 0 or 1, within their box; with no list, all of them. */
  binary(indices?: ArrayLike<number | string>): this;
  /** Seeks the least value, which is the default. */
  minimize(): this;
  /** Seeks the greatest value. */
  maximize(): this;
  /** Seeks the least value of the largest term, plus the linear term. */
  minimax(): this;
  /** Seeks the greatest value of the smallest term, plus the linear term. */
  maximin(): this;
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
export function ratioProblem(json?: ProblemInput): ProblemBuilder {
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

  ratio(
    c: VectorInput,
    alpha: number,
    d: VectorInput,
    gamma: number,
    options: TermOptions = {},
  ): this {
    const given = readObject(options, ["apply", "weight"], "ratio.options");
    this.#draft.addRatio({ c, alpha, d, gamma, ...given });
    return this;
  }

  linear(c: VectorInput, constant?: number): this {
    this.#draft.addLinear({ c, constant });
    return this;
  }

  subjectTo(
    A: readonly VectorInput[],
    second: Comparison | ArrayLike<number>,
    third?: unknown,
  ): this {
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

  subjectToRatio(ratio: Ratio<VectorInput>, op: Comparison, value: number): this {
    this.#draft.addRatioConstraint(ratio, op, value);
    return this;
  }

  subjectToSum(sum: TermSum<VectorInput>, op: Comparison, value: number): this {
    this.#draft.addSumConstraint(sum, op, value);
    return this;
  }

  box(l: BoundsInput, u: BoundsInput): this {
    this.#draft.setBox(l, u);
    return this;
  }

  integer(indices?: ArrayLike<number | string>): this {
    this.#draft.addIntegers(indices, false);
    return this;
  }

  binary(indices?: ArrayLike<number | string>): this {
    this.#draft.addIntegers(indices, true);
    return this;
  }

  minimize(...stray: unknown[]): this {
    return this.#setSense("minimize", stray);
  }

  maximize(...stray: unknown[]): this {
    return this.#setSense("maximize", stray);
  }

  minimax(...stray: unknown[]): this {
    return this.#setSense("minimax", stray);
  }

  maximin(...stray: unknown[]): this {
    return this.#setSense("maximin", stray);
  }

  #setSense(sense: Draft["sense"], stray: unknown[]): this {
    if (stray.length > 0) {
      throw invalid(sense, "takes no argument. State the objective with .ratio() and .linear().");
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
