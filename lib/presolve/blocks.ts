/** Independent blocks. One search over them all would multiply their trees, where it need only add them. */
import { ints } from "../arrays.ts";
import {
  type Affine,
  coefficient,
  constantAffine,
  forEachPair,
  isConstant,
} from "../model/affine.ts";
import type { Fraction, Model, Row } from "../model/model.ts";
import type { Region } from "../model/region.ts";
import type { Task, WorkCounter } from "../task.ts";
import { isCurved, type Presolved } from "./presolved.ts";
import type { Reformulation } from "./reformulation.ts";

/** The problem's blocks, if it has two or more that may need a search. */
export function* splitIntoBlocks(
  { region, ratios }: Presolved,
  counter: WorkCounter,
): Task<Reformulation | undefined> {
  const { n, rows, lower, upper } = region;
  const curved = ratios.filter(isCurved);
  const lines = ratios.filter(({ denominator }) => isConstant(denominator));
  const sets = new DisjointSets(n + 1), rest = n;
  /** Joins the functions' free variables, and gives one of them. */
  const join = (a: Affine, b: Affine): number => {
    let first = rest;
    forEachPair(a, b, (j) => {
      if (lower[j] === upper[j]) return;
      if (first === rest) first = j;
      else sets.join(first, j);
    });
    return first;
  };
  const ofRatio: number[] = [], ofRow: number[] = [];
  for (const { numerator, denominator } of curved) {
    ofRatio.push(join(numerator, denominator));
    if (counter.spend(10 * denominator.values.length + 20)) yield;
  }
  for (const { affine } of rows) {
    ofRow.push(join(affine, affine));
    if (counter.spend(10 * affine.values.length + 20)) yield;
  }

  // What is linear and continuous is one LP, however many blocks it has.
  const searched = new Set(
    [...ofRatio, ...region.integers.filter((j) => lower[j] < upper[j])].map((j) => sets.find(j)),
  );
  searched.delete(rest);
  if (searched.size < 2) return undefined;
  const blocks = new Map(
    [rest, ...searched].map((
      key,
    ): [number, Block] => [key, { variables: [], ratios: [], rows: [] }]),
  );
  const blockOf = (j: number): Block => blocks.get(sets.find(j)) ?? blocks.get(rest)!;
  for (let j = 0; j < n; j++) blockOf(j).variables.push(j);
  curved.forEach((ratio, i) => blockOf(ofRatio[i]).ratios.push(ratio));
  rows.forEach((row, f) => blockOf(ofRow[f]).rows.push(row));
  for (const [key, block] of blocks) {
    for (const { numerator, denominator } of lines) {
      const values = Float64Array.from(block.variables, (j) => coefficient(numerator, j));
      const share = {
        indices: Int32Array.from(block.variables),
        values,
        constant: key === rest ? numerator.constant : 0,
      };
      block.ratios.push({ numerator: share, denominator: constantAffine(denominator.constant) });
    }
  }

  const parts: Model[] = [], places: number[][] = [];
  for (const block of blocks.values()) {
    if (block.variables.length + block.ratios.length + block.rows.length === 0) continue;
    // A model needs a variable. One that it does not use is assembled first, and then overwritten.
    const variables = variablesOf(block);
    if (variables.length === 0) variables.push(0);
    parts.push(modelOn(variables, block, region));
    places.push(variables);
    if (counter.spend(50 * variables.length * (block.ratios.length + block.rows.length) + 2000)) {
      yield;
    }
  }
  return {
    parts,
    assemble(points: readonly (readonly number[])[]): Float64Array {
      const x = lower.slice();
      places.forEach((variables, k) => variables.forEach((j, place) => x[j] = points[k][place]));
      return x;
    },
  };
}

interface Block {
  readonly variables: number[];
  readonly ratios: Fraction[];
  readonly rows: Row[];
}

/** A block's own variables, and the fixed ones that it mentions. */
function variablesOf({ variables, ratios, rows }: Block): number[] {
  const all = new Set(variables), add = (j: number): unknown => all.add(j);
  for (const { numerator, denominator } of ratios) forEachPair(numerator, denominator, add);
  for (const { affine } of rows) forEachPair(affine, affine, add);
  return [...all].sort((a, b) => a - b);
}

function modelOn(
  variables: number[],
  { ratios, rows }: Block,
  { lower, upper, isInteger }: Region,
): Model {
  const places = new Map(variables.map((j, place) => [j, place]));
  const moved = (
    { indices, values, constant }: Affine,
    pattern: Float64Array = values,
  ): Affine => ({
    indices: indices.filter((_, k) => pattern[k] !== 0).map((j) => places.get(j)!),
    values: values.filter((_, k) => pattern[k] !== 0),
    constant,
  });
  return {
    n: variables.length,
    sense: 1,
    ratios: ratios.map(({ numerator, denominator }) => ({
      numerator: moved(numerator),
      denominator: moved(denominator),
    })),
    constraints: rows.map((row) => row.origin ?? row).map(({ affine, op, sizes }) => ({
      affine: moved(affine),
      op,
      sizes: sizes && moved(sizes, affine.values),
    })),
    ratioConstraints: [],
    lower: Float64Array.from(variables, (j) => lower[j]),
    upper: Float64Array.from(variables, (j) => upper[j]),
    integers: [...variables.keys()].filter((place) => isInteger[variables[place]]),
  };
}

class DisjointSets {
  readonly #parent: Int32Array;

  constructor(size: number) {
    this.#parent = ints(size).map((_, k) => k);
  }

  find(item: number): number {
    const parent = this.#parent;
    while (parent[item] !== item) item = parent[item] = parent[parent[item]];
    return item;
  }

  join(a: number, b: number): void {
    this.#parent[this.find(b)] = this.find(a);
  }
}
