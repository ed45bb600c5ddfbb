import { invalid, shown } from "../errors.ts";
import { type Affine, combined } from "./affine.ts";
import type { Problem, ProblemInput } from "./json.ts";
import {
  type Fraction,
  type FractionConstraint,
  type Model,
  type RatioTerm,
  type Row,
  SENSES,
  type SumRow,
  variableName,
} from "./model.ts";
import { Names } from "./names.ts";
import {
  checkSize,
  DEFAULT_SIDES,
  isList,
  readAffine,
  readBound,
  readChoice,
  readComparison,
  readIndices,
  readList,
  readNames,
  readNumber,
  readObject,
  readSide,
  type Side,
} from "./read.ts";
import { emptyShape, noteCount, noteIndex, noteVector, settledCount, type Shape } from "./shape.ts";

const RATIO_KEYS = ["c", "alpha", "d", "gamma"];
const TERM_KEYS = [...RATIO_KEYS, "apply", "weight"];
const SUM_KEYS = ["ratios", "linear"];
const ROW_KEYS = ["a", "op", "b"];
const PROBLEM_KEYS = [
  "sense",
  "variables",
  "ratios",
  "linear",
  "constraints",
  "ratioConstraints",
  "sumConstraints",
  "lower",
  "upper",
  "integer",
];

/** The draft behind each builder, which spares {@link modelOf} the way through the JSON form. */
export const DRAFTS: WeakMap<object, Draft> = new WeakMap();

/** The checked problem that a builder, or the JSON form, states now. */
export function modelOf(problem: ProblemInput | { toJSON(): Problem }): Model {
  const known = DRAFTS.get(problem), draft = known ?? new Draft();
  if (!known) draft.read((problem as { toJSON?(): Problem })?.toJSON?.() ?? problem);
  return draft.snapshot();
}

/** A problem being put together from unchecked input. A call that throws changes nothing. */
export class Draft {
  sense: typeof SENSES[number] = "minimize";
  #shape: Shape = emptyShape();
  #names = new Names();
  #ratios: RatioTerm[] = [];
  #linear?: Affine;
  #constraints: Row[] = [];
  #ratioConstraints: FractionConstraint[] = [];
  #sumConstraints: SumRow[] = [];
  #sumTerms = 0;
  #lower: Side = DEFAULT_SIDES.lower;
  #upper: Side = DEFAULT_SIDES.upper;
  #integerLists: { indices?: Int32Array; binary: boolean }[] = [];

  /** Takes in a whole problem in the JSON form. */
  read(input: unknown): void {
    const json = readObject(input, PROBLEM_KEYS, "");
    const listed = (key: string, what: "ratios" | "constraints"): unknown[] => {
      const list = json[key] === undefined ? [] : readList(json[key], key);
      checkSize(what, list.length, key);
      return Array.from(list);
    };
    const ratios = listed("ratios", "ratios");
    const constraints = listed("constraints", "constraints");
    const ratioConstraints = listed("ratioConstraints", "constraints");
    if (json.sense !== undefined) this.sense = readChoice(json.sense, SENSES, "sense");
    if (json.variables !== undefined) this.setVariables(json.variables);
    for (const ratio of ratios) this.addRatio(ratio);
    if (json.linear !== undefined) this.addLinear(json.linear);
    this.addConstraints(constraints);
    for (const limit of ratioConstraints) {
      const path = `ratioConstraints[${this.#ratioConstraints.length}]`;
      const { op, value, ...ratio } = readObject(limit, [...RATIO_KEYS, "op", "value"], path);
      this.addRatioConstraint(ratio, op, value);
    }
    for (const constraint of listed("sumConstraints", "constraints")) {
      const path = `sumConstraints[${this.#sumConstraints.length}]`;
      const { op, value, ...sum } = readObject(constraint, [...SUM_KEYS, "op", "value"], path);
      this.addSumConstraint(sum, op, value);
    }
    this.setBox(json.lower, json.upper);
    if (json.integer !== undefined) this.addIntegers(json.integer, false);
  }

  setVariables(value: unknown): void {
    const names = isList(value) ? readNames(value) : undefined;
    const n = names?.length ?? value as number;
    if (!Number.isInteger(n) || n < 0) {
      throw invalid("variables", `expected a count or a list of names, but got ${shown(value)}.`);
    }
    checkSize("variables", n, "variables");
    noteCount(this.#shape, n, "variables");
    if (names) this.#names = new Names(names);
  }

  addRatio(ratio: unknown): void {
    const path = `ratios[${this.#ratios.length}]`;
    checkSize("ratios", this.#ratios.length + 1, path);
    this.#ratios.push(this.#atomically((shape) => this.#termOf(shape, ratio, path)));
  }

  addLinear(term: unknown): void {
    const affine = this.#atomically((shape) => this.#linearOf(shape, term, "linear"));
    this.#linear = this.#linear ? combined(this.#linear, affine, (a, b) => a + b) : affine;
  }

  addConstraints(constraints: readonly unknown[]): void {
    const first = this.#constraints.length;
    checkSize("constraints", first + constraints.length, "constraints");
    const read = this.#atomically((shape) =>
      constraints.map((row, k): Row => {
        const path = `constraints[${first + k}]`;
        const { a, op = "<=", b } = readObject(row, ROW_KEYS, path);
        const affine = this.#affineOf(shape, a, -readNumber(b, `${path}.b`), `${path}.a`);
        return { affine, op: readComparison(op, `${path}.op`) };
      })
    );
    for (const row of read) this.#constraints.push(row);
  }

  addRatioConstraint(ratio: unknown, op: unknown, value: unknown): void {
    const path = `ratioConstraints[${this.#ratioConstraints.length}]`;
    checkSize("constraints", this.#ratioConstraints.length + 1, path);
    this.#ratioConstraints.push(this.#atomically((shape) => ({
      ...this.#fractionOf(shape, readObject(ratio, RATIO_KEYS, path), path),
      op: readComparison(op, `${path}.op`),
      value: readNumber(value, `${path}.value`),
    })));
  }

  addSumConstraint(sum: unknown, op: unknown, value: unknown): void {
    const path = `sumConstraints[${this.#sumConstraints.length}]`;
    checkSize("constraints", this.#sumConstraints.length + 1, path);
    const { ratios, linear } = readObject(sum, SUM_KEYS, path),
      terms = readList(ratios, `${path}.ratios`);
    checkSize("ratios", this.#sumTerms + terms.length, `${path}.ratios`);
    this.#sumConstraints.push(this.#atomically((shape) => ({
      ratios: Array.from(terms, (term, i) => this.#termOf(shape, term, `${path}.ratios[${i}]`)),
      linear: linear === undefined ? undefined : this.#linearOf(shape, linear, `${path}.linear`),
      op: readComparison(op, `${path}.op`),
      value: readNumber(value, `${path}.value`),
    })));
    this.#sumTerms += terms.length;
  }

  setBox(l: unknown, u: unknown): void {
    l = this.#names.vector(l, "lower", (entry, path) => readBound(entry, "lower", () => path));
    u = this.#names.vector(u, "upper", (entry, path) => readBound(entry, "upper", () => path));
    const [lower, upper] = [readSide(l, "lower"), readSide(u, "upper")];
    this.#atomically((shape) => {
      noteVector(shape, l, lower.indices, "lower");
      noteVector(shape, u, upper.indices, "upper");
    });
    [this.#lower, this.#upper] = [lower, upper];
  }

  /** Makes the listed variables integer; with no list, all of them. */
  addIntegers(list: unknown, binary: boolean): void {
    const path = binary ? "binary" : "integer";
    const indices = list === undefined
      ? undefined
      : readIndices(this.#names.indices(list, path), path);
    indices?.forEach((index, k) => noteIndex(this.#shape, index, `${path}[${k}]`));
    this.#integerLists.push({ indices, binary });
  }

  /** The problem as it stands, checked as a whole. Later calls leave it as it is. */
  snapshot(): Model {
    if (this.#ratios.length === 0 && !this.#linear) {
      throw invalid("ratios", "the objective is empty. Add a ratio or a linear term.");
    }
    if (this.#ratios.length === 0 && (this.sense === "minimax" || this.sense === "maximin")) {
      throw invalid(
        "ratios",
        `"${this.sense}" has no term to choose from. Add a ratio, over 1 if it is linear.`,
      );
    }
    const n = settledCount(this.#shape);
    const [lower, upper] = [filled(this.#lower, n), filled(this.#upper, n)];
    const integers = new Set<number>();
    for (const { indices, binary } of this.#integerLists) {
      for (const j of indices ?? lower.keys()) {
        integers.add(j);
        if (binary) [lower[j], upper[j]] = [Math.max(lower[j], 0), Math.min(upper[j], 1)];
      }
    }
    const names = this.#names.list.length > 0 ? this.#names.list : undefined;
    const j = lower.findIndex((bound, j) => bound > upper[j]);
    if (j >= 0) {
      const fault = `${variableName({ names }, j)} has the lower bound ${lower[j]}, above its ` +
        `upper bound ${upper[j]}. Change one of them.`;
      throw invalid(`lower[${j}]`, fault);
    }
    return {
      n,
      names,
      sense: this.sense.startsWith("min") ? 1 : -1,
      worstCase: this.sense === "minimax" || this.sense === "maximin",
      ratios: [...this.#ratios],
      linear: this.#linear,
      constraints: [...this.#constraints],
      ratioConstraints: [...this.#ratioConstraints],
      sumConstraints: [...this.#sumConstraints],
      lower,
      upper,
      integers: [...integers].sort((a, b) => a - b),
    };
  }

  #affineOf(shape: Shape, given: unknown, constant: number, path: string): Affine {
    const vector = this.#names.vector(given, path, readNumber);
    const affine = readAffine(vector, constant, path);
    noteVector(shape, vector, affine.indices, path);
    return affine;
  }

  #linearOf(shape: Shape, term: unknown, path: string): Affine {
    const { c, constant = 0 } = readObject(term, ["c", "constant"], path);
    return this.#affineOf(shape, c, readNumber(constant, `${path}.constant`), `${path}.c`);
  }

  #fractionOf(
    shape: Shape,
    { c, alpha, d, gamma }: Record<string, unknown>,
    path: string,
  ): Fraction {
    return {
      numerator: this.#affineOf(shape, c, readNumber(alpha, `${path}.alpha`), `${path}.c`),
      denominator: this.#affineOf(shape, d, readNumber(gamma, `${path}.gamma`), `${path}.d`),
    };
  }

  #termOf(shape: Shape, term: unknown, path: string): RatioTerm {
    const given = readObject(term, TERM_KEYS, path), { apply, weight = 1 } = given;
    const fraction = this.#fractionOf(shape, given, path);
    if (apply === undefined && weight === 1) return fraction;
    return {
      ...fraction,
      apply: apply === undefined
        ? undefined
        : readChoice(apply, ["abs", "square"] as const, `${path}.apply`),
      weight: weight === 1 ? undefined : readNumber(weight, `${path}.weight`),
    };
  }

  #atomically<Result>(read: (shape: Shape) => Result): Result {
    const shape = { ...this.#shape };
    const result = read(shape);
    this.#shape = shape;
    return result;
  }
}

function filled({ rest, indices, values }: Side, n: number): Float64Array {
  const bounds = new Float64Array(n).fill(rest);
  for (let k = 0; k < indices.length; k++) bounds[indices[k]] = values[k];
  return bounds;
}
