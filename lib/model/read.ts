/** Checks of single input values. Each returns a copy, or throws with the path to the fault. */
import { Slabs } from "../arrays.ts";
import { invalid, RatioError, shown } from "../errors.ts";
import { type Affine, packedAffine } from "./affine.ts";
import type { Comparison } from "./json.ts";

/** The largest problem accepted. */
export const SIZE_LIMITS = {
  variables: 1_000_000,
  ratios: 1_000_000,
  constraints: 1_000_000,
  coefficients: 50_000_000,
} as const;

/** Up to this magnitude, products of a few coefficients cannot overflow. */
const LARGEST_NUMBER = 1e100;
/** From this magnitude, a bound means no bound. */
const NO_BOUND = 1e20;
const LARGEST_INDEX = 2 ** 31 - 1;

/** A builder outlasts its solves, so its numbers do not share their slabs. */
const INPUTS = new Slabs();

export function checkSize(what: keyof typeof SIZE_LIMITS, count: number, path: string): void {
  if (count <= SIZE_LIMITS[what]) return;
  const message = `${path}: ${count} ${what} are more than the limit of ${SIZE_LIMITS[what]}. ` +
    "Reduce the problem or split it.";
  throw new RatioError("too_large", message, { path });
}

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}

export function readList(value: unknown, path: string): ArrayLike<unknown> {
  if (isList(value)) return value;
  throw invalid(path, `expected an array, but got ${shown(value)}.`);
}

/** An object with none but the given keys. `path` is empty for the problem itself. */
export function readObject(
  value: unknown,
  keys: readonly string[],
  path: string,
): Record<string, unknown> {
  if (typeof value !== "object" || value === null || isList(value)) {
    const expected = `expected an object with the keys ${keys.join(", ")}`;
    throw invalid(path || "problem", `${expected}, but got ${shown(value)}.`);
  }
  for (const key of Object.keys(value)) {
    if (keys.includes(key)) continue;
    const place = (path ? `${path}.` : "") + key.slice(0, 40);
    throw invalid(place, `unknown key. Use one of ${keys.join(", ")}.`);
  }
  return value as Record<string, unknown>;
}

export function readChoice<Choice extends string>(
  value: unknown,
  choices: readonly Choice[],
  path: string,
): Choice {
  if (choices.includes(value as Choice)) return value as Choice;
  throw invalid(path, `expected one of ${choices.map(shown).join(", ")}, but got ${shown(value)}.`);
}

export function readComparison(value: unknown, path: string): Comparison {
  return readChoice(value, ["<=", ">=", "="], path);
}

function isNumber(value: unknown): value is number {
  return typeof value === "number" && Math.abs(value) <= LARGEST_NUMBER;
}

export function readNumber(value: unknown, path: string): number {
  if (isNumber(value)) return value;
  const expected = Number.isFinite(value)
    ? `a magnitude of at most ${LARGEST_NUMBER}`
    : "a finite number";
  throw invalid(path, `expected ${expected}, but got ${shown(value)}.`);
}

export function readIndices(value: unknown, path: string): Int32Array {
  const list = readList(value, path);
  checkSize("variables", list.length, path);
  const indices = INPUTS.ints(list.length);
  for (let k = 0; k < list.length; k++) {
    const index = list[k] as number;
    if (!(Number.isInteger(index) && index >= 0 && index <= LARGEST_INDEX)) {
      throw invalid(`${path}[${k}]`, `expected a variable's index, but got ${shown(index)}.`);
    }
    indices[k] = index;
  }
  return indices;
}

/** The entries of a sparse vector, sorted by index. */
function readSparse(
  value: unknown,
  path: string,
  readEntry: (entry: unknown, path: () => string) => number,
): Pick<Affine, "indices" | "values"> {
  if (typeof value !== "object" || value === null) {
    throw invalid(path, `expected an array or { indices, values }, but got ${shown(value)}.`);
  }
  const sparse = readObject(value, ["indices", "values"], path);
  const indices = readIndices(sparse.indices, `${path}.indices`);
  const list = readList(sparse.values, `${path}.values`);
  if (list.length !== indices.length) {
    throw invalid(path, `has ${indices.length} indices but ${list.length} values.`);
  }
  const values = INPUTS.floats(list.length);
  let ascending = true;
  for (let k = 0; k < values.length; k++) {
    values[k] = readEntry(list[k], () => `${path}.values[${k}]`);
    if (k > 0 && indices[k] <= indices[k - 1]) ascending = false;
  }
  if (ascending) return { indices, values };

  const order = indices.map((_, k) => k).sort((s, t) => indices[s] - indices[t]);
  const sorted = order.map((k) => indices[k]);
  const repeat = sorted.findIndex((index, k) => index === sorted[k - 1]);
  if (repeat >= 0) {
    const fault = `index ${sorted[repeat]} appears twice. Give each variable one entry.`;
    throw invalid(`${path}.indices[${order[repeat]}]`, fault);
  }
  return { indices: sorted, values: values.map((_, k) => values[order[k]]) };
}

export function readAffine(vector: unknown, constant: number, path: string): Affine {
  if (!isList(vector)) {
    const entry = (value: unknown, place: () => string): number =>
      isNumber(value) ? value : readNumber(value, place());
    const { indices, values } = readSparse(vector, path, entry);
    return { indices, values, constant };
  }
  checkSize("variables", vector.length, path);
  let count = 0, last = -1;
  for (let j = 0; j < vector.length; j++) {
    const value = vector[j];
    if (value === 0) continue;
    if (!isNumber(value)) readNumber(value, `${path}[${j}]`);
    count++;
    last = j;
  }
  return packedAffine(vector as ArrayLike<number>, count, constant, last, INPUTS);
}

/** One side of the box: a bound for all variables, and the variables that differ from it. */
export interface Side {
  readonly rest: number;
  readonly indices: ArrayLike<number>;
  readonly values: ArrayLike<number>;
}

export const DEFAULT_SIDES: Readonly<Record<"lower" | "upper", Side>> = {
  lower: { rest: 0, indices: [], values: [] },
  upper: { rest: Infinity, indices: [], values: [] },
};

/** One variable's bound. */
export function readBound(value: unknown, side: "lower" | "upper", path: () => string): number {
  const none = side === "lower" ? -Infinity : Infinity;
  if (value === null) return none;
  if (typeof value !== "number" || Number.isNaN(value)) {
    throw invalid(path(), `expected a number, or null for no bound, but got ${shown(value)}.`);
  }
  if (Math.abs(value) < NO_BOUND) return value;
  if (Math.sign(value) === Math.sign(none)) return none;
  throw invalid(path(), `no number lies beyond ${value}. For no bound, use ${none} or null.`);
}

export function readSide(bounds: unknown, side: "lower" | "upper"): Side {
  const entry = (value: unknown, path: () => string): number => readBound(value, side, path);
  const standard = DEFAULT_SIDES[side];
  if (bounds === undefined) return standard;
  if (typeof bounds !== "object" || bounds === null) {
    return { ...standard, rest: entry(bounds, () => side) };
  }
  if (!isList(bounds)) return { ...standard, ...readSparse(bounds, side, entry) };
  checkSize("variables", bounds.length, side);
  const values = Array.from(bounds, (value, j) => entry(value, () => `${side}[${j}]`));
  return { ...standard, indices: values.map((_, j) => j), values };
}

export function readNames(value: ArrayLike<unknown>): string[] {
  checkSize("variables", value.length, "variables");
  const seen = new Set<string>();
  return Array.from(value, (name, j) => {
    if (typeof name !== "string" || name === "") {
      throw invalid(`variables[${j}]`, `expected a name, but got ${shown(name)}.`);
    }
    if (seen.has(name)) throw invalid(`variables[${j}]`, `${shown(name)} names two variables.`);
    seen.add(name);
    return name;
  });
}
