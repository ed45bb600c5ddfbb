import { invalid } from "../errors.ts";
import { checkSize, isList } from "./read.ts";

/** What the vectors read so far say about the number of variables and the problem's size. */
export interface Shape {
  /** The number of variables, once something has stated it, and the path to that. */
  n?: number;
  source: string;
  /** The largest sparse index, and the path to it. */
  top: number;
  topSource: string;
  coefficients: number;
}

export function emptyShape(): Shape {
  return { source: "", top: -1, topSource: "", coefficients: 0 };
}

export function noteCount(shape: Shape, n: number, path: string): void {
  if (n === 0) throw invalid(path, "is empty, but a problem needs at least one variable.");
  if (shape.n === undefined) {
    shape.n = n;
    shape.source = path;
  } else if (shape.n !== n) {
    throw invalid(path, `is for ${n} variables, but ${shape.source} is for ${shape.n}.`);
  }
}

export function noteIndex(shape: Shape, index: number, path: string): void {
  if (index <= shape.top) return;
  shape.top = index;
  shape.topSource = path;
}

/** Notes a vector that the caller gave as `input`, and that was read to these ascending indices. */
export function noteVector(
  shape: Shape,
  input: unknown,
  indices: ArrayLike<number>,
  path: string,
): void {
  if (isList(input)) noteCount(shape, input.length, path);
  else if (indices.length > 0) noteIndex(shape, indices[indices.length - 1], `${path}.indices`);
  shape.coefficients += indices.length;
  checkSize("coefficients", shape.coefficients, path);
}

/** The number of variables, which every index must lie below. */
export function settledCount({ n, top, topSource }: Shape): number {
  if (n === undefined) {
    const remedy = "Call .variables(n), or set variables in the JSON form.";
    throw invalid("variables", `no dense vector tells how many there are. ${remedy}`);
  }
  if (top >= n) throw invalid(topSource, `index ${top} is past the last variable, ${n - 1}.`);
  return n;
}
