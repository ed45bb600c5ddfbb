import { invalid, shown } from "../errors.ts";
import { combined, type Form } from "./form.ts";
import { type Fraction, type Limit, type Model, type Row, variableName } from "./model.ts";
import {
  checkSize,
  DEFAULT_SIDES,
  isList,
  readChoice,
  readComparison,
  readForm,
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

/** A problem being put together from unchecked input. A call that throws changes nothing. */
export class Draft {
  sense: 1 | -1 = 1;
  #shape: Shape = emptyShape();
  #names?: string[];
  #ratios: Fraction[] = [];
  #linear?: Form;
  #rows: Row[] = [];
  #limits: Limit[] = [];
  #lower: Side = DEFAULT_SIDES.lower;
  #upper: Side = DEFAULT_SIDES.upper;
  #wholes: { indices?: Int32Array; binary: boolean }[] = [];

  /** Takes in a whole problem in the JSON form. */
  read(input: unknown): void {
    const json = readObject(input, PROBLEM_KEYS, "");
    const listed = (key: string, what: "ratios" | "rows"): unknown[] => {
      const list = json[key] === undefined ? [] : readList(json[key], key);
      checkSize(what, list.length, key);
      return Array.from(list);
    };
    const ratios = listed("ratios", "ratios");
    const rows = listed("constraints", "rows");
    const limits = listed("ratioConstraints", "rows");
    if (json.sense !== undefined) {
      this.sense = readChoice(json.sense, ["minimize", "maximize"], "sense") === "minimize"
        ? 1
        : -1;
    }
    if (json.variables !== undefined) this.setVariables(json.variables);
    for (const ratio of ratios) this.addRatio(ratio);
    if (json.linear !== undefined) this.addLinear(json.linear);
    this.addRows(rows);
    for (const limit of limits) {
      const path = `ratioConstraints[${this.#limits.length}]`;
      const { op, value, ...ratio } = readObject(limit, [...RATIO_KEYS, "op", "value"], path);
      this.addLimit(ratio, op, value);
    }
    this.setBox(json.lower, json.upper);
    if (json.integer !== undefined) this.addWholes(json.integer, false);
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
    const form = this.#atomically((shape) => notedForm(shape, c, offset, "linear.c"));
    this.#linear = this.#linear ? combined(this.#linear, form, (a, b) => a + b) : form;
  }

  addRows(rows: readonly unknown[]): void {
    const first = this.#rows.length;
    checkSize("rows", first + rows.length, "constraints");
    const read = this.#atomically((shape) =>
      rows.map((row, k): Row => {
        const path = `constraints[${first + k}]`;
        const { a, op = "<=", b } = readObject(row, ROW_KEYS, path);
        const form = notedForm(shape, a, -readNumber(b, `${path}.b`), `${path}.a`);
        return { form, op: readComparison(op, `${path}.op`) };
      })
    );
    for (const row of read) this.#rows.push(row);
  }

  addLimit(ratio: unknown, op: unknown, value: unknown): void {
    const path = `ratioConstraints[${this.#limits.length}]`;
    checkSize("rows", this.#limits.length + 1, path);
    this.#limits.push(this.#atomically((shape) => ({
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

  /** Makes the listed variables whole; with no list, all of them. */
  addWholes(list: unknown, binary: boolean): void {
    const path = binary ? "binary" : "integer";
    const indices = list === undefined ? undefined : readIndices(list, path);
    indices?.forEach((index, k) => noteIndex(this.#shape, index, `${path}[${k}]`));
    this.#wholes.push({ indices, binary });
  }

  /** The problem as it stands, checked as a whole. Later calls leave it as it is. */
  snapshot(): Model {
    if (this.#ratios.length === 0 && !this.#linear) {
      throw invalid("ratios", "the objective is empty. Add a ratio or a linear term.");
    }
    const n = settledCount(this.#shape);
    const [lower, upper] = [filled(this.#lower, n), filled(this.#upper, n)];
    const whole = new Set<number>();
    for (const { indices, binary } of this.#wholes) {
      for (const j of indices ?? lower.keys()) {
        whole.add(j);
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
      rows: [...this.#rows],
      limits: [...this.#limits],
      lower,
      upper,
      integers: [...whole].sort((a, b) => a - b),
    };
  }

  #atomically<Result>(read: (shape: Shape) => Result): Result {
    const shape = { ...this.#shape };
    const result = read(shape);
    this.#shape = shape;
    return result;
  }
}

function notedForm(shape: Shape, vector: unknown, constant: number, path: string): Form {
  const form = readForm(vector, constant, path);
  noteVector(shape, vector, form.indices, path);
  return form;
}

function fractionOf(shape: Shape, ratio: unknown, path: string): Fraction {
  const { c, alpha, d, gamma } = readObject(ratio, RATIO_KEYS, path);
  return {
    numerator: notedForm(shape, c, readNumber(alpha, `${path}.alpha`), `${path}.c`),
    denominator: notedForm(shape, d, readNumber(gamma, `${path}.gamma`), `${path}.d`),
  };
}

function filled({ rest, indices, values }: Side, n: number): Float64Array {
  const bounds = new Float64Array(n).fill(rest);
  for (let k = 0; k < indices.length; k++) bounds[indices[k]] = values[k];
  return bounds;
}
