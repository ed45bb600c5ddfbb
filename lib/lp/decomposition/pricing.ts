/** The decomposition's subproblem: Σ weight · function over the region, in some of its variables. */
import { addTo, type Affine, affineOf, entriesOf, valueAt } from "../../model/affine.ts";
import type { Box } from "../../model/interval.ts";
import type { Region } from "../../model/region.ts";
import type { Task, WorkCounter } from "../../task.ts";
import { type Claim, Lp } from "../lp.ts";
import { SparseEngine } from "../sparse/engine.ts";
import { BASIC } from "../sparse/tableau.ts";

/**
 * The master's first weights can be far off, so a solve stops after this many steps for each row,
 * and a few more, to let the master answer. One that goes on from there gets more.
 */
const PATIENCE = 0.15, LEAST_PATIENCE = 20, PATIENCE_GROWTH = 1.3;

export class Pricing {
  /** The variables that it has, ascending. The others are zero. */
  readonly variables: Int32Array;
  readonly lp: Lp;
  /** The latest vertex, as coefficients, and the free functions' values there. */
  vertex: Affine = affineOf([], 0);
  image: Float64Array = new Float64Array(0);
  readonly #functions: readonly Affine[];
  readonly #entries: { indices: Int32Array; values: Float64Array };
  readonly #engine: SparseEngine;
  readonly #counter: WorkCounter;

  /** With an `earlier` one, it starts from that basis, whose variables it must have. */
  constructor(whole: Lp, variables: Int32Array, counter: WorkCounter, earlier?: Pricing) {
    const { region } = whole, places = new Int32Array(region.n).fill(-1);
    variables.forEach((j, place) => places[j] = place);
    const isAll = variables.length === region.n;
    const own = (affine: Affine): Affine => isAll ? affine : restricted(affine, places);
    const pick = (list: Float64Array): Float64Array =>
      new Float64Array(variables.length).map((_, place) => list[variables[place]]);
    const part: Region = {
      n: variables.length,
      rows: region.rows.map(({ affine, op }) => ({ affine: own(affine), op })),
      lower: pick(whole.box.lower),
      upper: pick(whole.box.upper),
      unit: pick(region.unit),
      integers: [],
      isInteger: new Uint8Array(variables.length),
      locks: new Uint8Array(variables.length),
    };
    this.variables = variables;
    this.lp = new Lp(part, { extras: 0, affines: [], links: [] });
    this.#functions = whole.affines.slice(region.rows.length).map(own);
    this.#entries = { indices: new Int32Array(part.n), values: new Float64Array(part.n) };
    this.#engine = new SparseEngine(this.lp, counter);
    this.#counter = counter;
    counter.spend(4 * entriesOf(whole.affines) + 100 * variables.length + 500 * region.rows.length);
    if (!earlier) return;
    this.#engine.simplex.inherit(earlier.#engine.simplex, (k) => places[earlier.variables[k]]);
  }

  /** Whether the latest solve stopped early. Its vertex is then feasible, but proves nothing. */
  get isCutShort(): boolean {
    return this.#engine.simplex.isCutShort;
  }

  /** Whether the variable at this place is zero and out of the basis, so that it can be left out. */
  isIdle(place: number): boolean {
    return this.lp.x[place] === 0 && this.#engine.simplex.tableau.state[place] !== BASIC;
  }

  setBox({ lower, upper }: Box): void {
    const { box } = this.lp;
    this.variables.forEach((j, place) => {
      box.lower[place] = lower[j];
      box.upper[place] = upper[j];
    });
    this.lp.setBox(box);
  }

  *solve(weights: Float64Array): Task<Claim> {
    const { x, xCost, size } = this.lp, functions = this.#functions, engine = this.#engine;
    xCost.fill(0);
    for (const [f, affine] of functions.entries()) {
      if (weights[f] !== 0) addTo(xCost, weights[f], affine);
      if (this.#counter.spend(affine.values.length)) yield;
    }
    const { simplex } = engine;
    if (simplex.isCutShort) simplex.patience *= PATIENCE_GROWTH;
    else simplex.patience = LEAST_PATIENCE + PATIENCE * size;
    let claim = yield* engine.solve();
    if (claim === "failed" && engine.recover(0)) claim = yield* engine.solve();
    if (claim !== "optimal") return claim;

    const own = this.#nonZeros(), { variables } = this;
    this.image = Float64Array.from(
      functions,
      (affine) =>
        affine.values.length === x.length
          ? valueAt(own, affine.values) + affine.constant
          : valueAt(affine, x),
    );
    this.vertex = {
      indices: own.indices.slice(),
      values: own.values.slice(),
      constant: 0,
    };
    for (let s = 0; s < own.indices.length; s++) this.vertex.indices[s] = variables[own.indices[s]];
    if (this.#counter.spend(2 * x.length + functions.length * own.values.length)) yield;
    return claim;
  }

  /** The point's non-zero entries, in arrays that the next call overwrites. */
  #nonZeros(): Affine {
    const { x } = this.lp, { indices, values } = this.#entries;
    let count = 0;
    for (let place = 0; place < x.length; place++) {
      indices[count] = place;
      if ((values[count] = x[place]) !== 0) count++;
    }
    return { indices: indices.subarray(0, count), values: values.subarray(0, count), constant: 0 };
  }
}

/** The function of the variables that have places. */
function restricted({ indices, values, constant }: Affine, places: Int32Array): Affine {
  let count = 0;
  for (let k = 0; k < indices.length; k++) if (places[indices[k]] >= 0) count++;
  const part = { indices: new Int32Array(count), values: new Float64Array(count), constant };
  for (let k = 0, s = 0; s < count; k++) {
    if (places[indices[k]] < 0) continue;
    part.indices[s] = places[indices[k]];
    part.values[s++] = values[k];
  }
  return part;
}
