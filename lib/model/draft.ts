import { invalid, shown } from "../errors.ts";
import { type Affine, combined } from "./affine.ts";
import type { Problem } from "./json.ts";
import {
  type Fraction,
  type FractionConstraint,
  type Model,
  type Row,
  variableName,
} from "./model.ts";
import {
  checkSize,
  DEFAULT_SIDES,
  isList,
  readAffine,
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
const ROW_KEYS = ["a", "op", "b"];
const PROBLEM_KEYS = [
  "sense",
  "variables",
  "ratios",
  "linear",
  "constraints",
  "ratioConstraints",
  "lower",
  "upper",
  "integer",
];

/** The draft behind each builder, which spares {@link modelOf} the way through the JSON form. */
export const DRAFTS: WeakMap<object, Draft> = new WeakMap();

/** The checked problem that a builder, or the JSON form, states now. */
export function modelOf(problem: Problem | { toJSON(): Problem }): Model {
  const known = DRAFTS.get(problem), draft = known ?? new Draft();
  if (!known) draft.read((problem as { toJSON?(): Problem })?.toJSON?.() ?? problem);
  return draft.snapshot();
}

/** A problem being put together from unchecked input. A call that throws changes nothing. */
export class Draft {
  sense: 1 | -1 = 1;
  #shape: Shape = emptyShape();
  #names?: string[];
  #ratios: Fraction[] = [];
  #linear?: Affine;
  #constraints: Row[] = [];
  #ratioConstraints: FractionConstraint[] = [];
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
    if (json.sense !== undefined) {
      this.sense = readChoice(json.sense, ["minimize", "maximize"], "sense") === "minimize"
        ? 1
        : -1;
    }
    if (json.variables !== undefined) this.setVariables(json.variables);
    for (const ratio of ratios) this.addRatio(ratio);
    if (json.linear !== undefined) this.addLinear(json.linear);
    this.addConstraints(constraints);
    for (const limit of ratioConstraints) {
      const path = `ratioConstraints[${this.#ratioConstraints.length}]`;
      const { op, value, ...ratio } = readObject(limit, [...RATIO_KEYS, "op", "value"], path);
      this.addRatioConstraint(ratio, op, value);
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
    this.#names = names ?? this.#names;
  }

  addRatio(ratio: unknown): void {
    const path = `ratios[${this.#ratios.length}]`;
    checkSize("ratios", this.#ratios.length + 1, path);
    this.#ratios.push(this.#atomically((shape) => fractionOf(shape, ratio, path)));
  }

  addLinear(term: unknown): void {
    const { c, constant = 0 } = readObject(term, ["c", "constant"], "linear");
    const offset = readNumber(constant, "linear.constant");
    const affine = this.#atomically((shape) => notedAffine(shape, c, offset, "linear.c"));
    this.#linear = this.#linear ? combined(this.#linear, affine, (a, b) => a + b) : affine;
  }

  addConstraints(constraints: readonly unknown[]): void {
    const first = this.#constraints.length;
    checkSize("constraints", first + constraints.length, "constraints");
    const read = this.#atomically((shape) =>
      constraints.map((row, k): Row => {
        const path = `constraints[${first + k}]`;
        const { a, op = "<=", b } = readObject(row, ROW_KEYS, path);
        const affine = notedAffine(shape, a, -readNumber(b, `${path}.b`), `${path}.a`);
        return { affine, op: readComparison(op, `${path}.op`) };
      })
    );
    for (const row of read) this.#constraints.push(row);
  }

  addRatioConstraint(ratio: unknown, op: unknown, value: unknown): void {
    const path = `ratioConstraints[${this.#ratioConstraints.length}]`;
    checkSize("constraints", this.#ratioConstraints.length + 1, path);
    this.#ratioConstraints.push(this.#atomically((shape) => ({
      ...fractionOf(shape, ratio, path),
      op: readComparison(op, `${path}.op`),
      value: readNumber(value, `${path}.value`),
    })));
  }

  setBox(l: unknown, u: unknown): void {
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
    const indices = list === undefined ? undefined : readIndices(list, path);
    indices?.forEach((index, k) => noteIndex(this.#shape, index, `${path}[${k}]`));
    this.#integerLists.push({ indices, binary });
  }

  /** The problem as it stands, checked as a whole. Later calls leave it as it is. */
  snapshot(): Model {
    if (this.#ratios.length === 0 && !this.#linear) {
      throw invalid("ratios", "the objective is empty. Add a ratio or a linear term.");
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
    const names = this.#names;
    const j = lower.findIndex((bound, j) => bound > upper[j]);
    if (j >= 0) {
      const fault = `${variableName({ names }, j)} has the lower bound ${lower[j]}, above its ` +
        `upper bound ${upper[j]}. Change one of them.`;
      throw invalid(`lower[${j}]`, fault);
    }
    return {
      n,
      names,
      sense: this.sense,
      ratios: [...this.#ratios],
      linear: this.#linear,
      constraints: [...this.#constraints],
      ratioConstraints: [...this.#ratioConstraints],
      lower,
      upper,
      integers: [...integers].sort((a, b) => a - b),
    };
  }

  #atomically<Result>(read: (shape: Shape) => Result): Result {
    const shape = { ...this.#shape };
    const result = read(shape);
    this.#shape = shape;
    return result;
  }
}

function notedAffine(shape: Shape, vector: unknown, constant: number, path: string): Affine {
  const affine = readAffine(vector, constant, path);
  noteVector(shape, vector, affine.indices, path);
  return affine;
}

function fractionOf(shape: Shape, ratio: unknown, path: string): Fraction {
  const { c, alpha, d, gamma } = readObject(ratio, RATIO_KEYS, path);
  return {
    numerator: notedAffine(shape, c, readNumber(alpha, `${path}.alpha`), `${path}.c`),
    denominator: notedAffine(shape, d, readNumber(gamma, `${path}.gamma`), `${path}.d`),
  };
}

function filled({ rest, indices, values }: Side, n: number): Float64Array {
  const bounds = new Float64Array(n).fill(rest);
  for (let k = 0; k < indices.length; k++) bounds[indices[k]] = values[k];
  return bounds;
}
