/** The sparse simplex as an engine: scales an `Lp` into it, and its answer back. */
import { entriesOf } from "../../model/affine.ts";
import { clamp } from "../../model/interval.ts";
import type { Task, WorkCounter } from "../../task.ts";
import { type Claim, type Engine, type Lp, ROUNDING } from "../lp.ts";
import { linkingColumns, solveLinked } from "./linking.ts";
import { Triplets } from "./matrix.ts";
import { SparseSimplex } from "./simplex.ts";
import { BASIC } from "./tableau.ts";

/** A basic logical has the multiplier 0, or ±1 in a proof of infeasibility. The rest is rounding. */
const SLACK_DUAL = 0.5;

/** Where each of an LP's indices typically lies, and how far it moves. */
export interface Frame {
  readonly origin: Float64Array;
  readonly scale: Float64Array;
}

/**
 * Sets the frame of the extras and the free functions, in that order from place `at` on. One that
 * has no bound, such as a numerator, lies where the first link on it puts it.
 */
export function writeFrame(lp: Lp, { origin, scale }: Frame, at: number): void {
  const { lower, upper, linkStart, linkIndex, linkCoefficient, firstLink } = lp;
  const open = new Set<number>();
  for (let v = 0; v < firstLink; v++) {
    if (v === lp.firstAffine && (v = lp.firstFreeAffine) === firstLink) break;
    origin[at + placeOf(lp, v)] = clamp(0, lower[v], upper[v]);
    scale[at + placeOf(lp, v)] = lp.unit[v];
    if (lower[v] === -Infinity && upper[v] === Infinity) open.add(v);
  }
  for (let link = firstLink; link < lp.size && open.size > 0; link++) {
    let own = -1, rest = lower[link] > -Infinity ? lower[link] : upper[link], reach = 0;
    for (let e = linkStart[link - firstLink]; e < linkStart[link - firstLink + 1]; e++) {
      const v = linkIndex[e], coefficient = linkCoefficient[e];
      if (own < 0 && coefficient !== 0 && open.has(v)) {
        own = e;
        continue;
      }
      rest -= coefficient * origin[at + placeOf(lp, v)];
      reach = Math.max(reach, Math.abs(coefficient) * scale[at + placeOf(lp, v)]);
    }
    if (own < 0 || !Number.isFinite(rest) || reach === 0) continue;
    open.delete(linkIndex[own]);
    origin[at + placeOf(lp, linkIndex[own])] = rest / linkCoefficient[own];
    scale[at + placeOf(lp, linkIndex[own])] = reach / Math.abs(linkCoefficient[own]);
  }
}

/** The place of an extra or a free function among those. */
function placeOf({ firstAffine, firstFreeAffine }: Lp, v: number): number {
  return v < firstAffine ? v : v - firstFreeAffine + firstAffine;
}

/** Its columns are x, the extras and the free functions; its rows are the functions and the links. */
export class SparseEngine implements Engine {
  readonly #lp: Lp;
  readonly #counter: WorkCounter;
  readonly simplex: SparseSimplex;
  /** The LP's index of each column after x. */
  readonly #indices: number[] = [];
  /** A column's value is origin + scale · (the simplex's value). */
  readonly #columns: Frame;
  /** A row's value is origin − scale · (its logical's value). */
  readonly #rows: Frame;
  #entries?: Triplets;
  #linking: number[] = [];
  #linkVersion = -1;
  #boxVersion = -1;

  constructor(lp: Lp, counter: WorkCounter) {
    this.#lp = lp;
    this.#counter = counter;
    for (let v = 0; v < lp.firstLink; v++) {
      if (v < lp.firstAffine || v >= lp.firstFreeAffine) this.#indices.push(v);
    }
    const n = lp.region.n + this.#indices.length, m = lp.size - lp.firstAffine;
    this.#columns = { origin: new Float64Array(n), scale: new Float64Array(n) };
    this.#rows = { origin: new Float64Array(m), scale: new Float64Array(m) };
    this.simplex = new SparseSimplex(n, m, counter);
  }

  *solve(): Task<Claim> {
    const lp = this.#lp, isNew = this.#linkVersion !== lp.linkVersion;
    if (isNew) yield* this.#writeMatrix();
    if (isNew || this.#boxVersion !== lp.boxVersion || this.#indices.length > 0) {
      this.#writeBounds();
    }
    const costScale = this.#writeCosts();
    const claim =
      yield* (this.#linking.length > 0
        ? solveLinked(this.simplex, this.#linking, this.#counter)
        : this.simplex.solve());
    if (claim !== "failed") this.#read(claim === "infeasible" ? 1 : costScale);
    if (claim === "unbounded") this.#readRay();
    if (this.#counter.spend(4 * this.simplex.tableau.size)) yield;
    return claim;
  }

  recover(attempt: number): boolean {
    this.simplex.isCold = true;
    this.#linkVersion = -1;
    return attempt === 0;
  }

  *#writeMatrix(): Task {
    const lp = this.#lp, { box, region: { n } } = lp, { origin, scale } = this.#columns;
    for (let j = 0; j < n; j++) {
      origin[j] = clamp(0, box.lower[j], box.upper[j]);
      scale[j] = lp.unitOf(j);
    }
    writeFrame(lp, this.#columns, n);
    const entries = this.#entries ?? new Triplets(), m = lp.size - lp.firstAffine;
    // Only an LP with links is written often enough for the room to be worth keeping.
    if (lp.size > lp.firstLink) this.#entries = entries;
    entries.count = 0;
    entries.reserve(entriesOf(lp.affines) + lp.linkIndex.length + 2 * m);
    for (let i = 0; i < m; i++) if (this.#counter.spend(10 * this.#writeRow(entries, i))) yield;
    this.simplex.setMatrix(entries);
    this.#linkVersion = lp.linkVersion;
  }

  /** Adds row i with its largest entry scaled to 1, and gives its length. */
  #writeRow(entries: Triplets, i: number): number {
    const lp = this.#lp, { firstLink, linkStart, region: { n } } = lp, v = lp.firstAffine + i;
    const { origin, scale } = this.#columns, first = entries.count;
    let atOrigin = 0, largest = 0;
    if (v < firstLink) {
      const { indices, values, constant } = lp.affines[i];
      atOrigin = constant;
      for (let k = 0; k < values.length; k++) {
        if (values[k] !== 0) entries.push(i, indices[k], values[k]);
      }
      if (v >= lp.firstFreeAffine) entries.push(i, n + placeOf(lp, v), -1);
    } else {
      for (let e = linkStart[v - firstLink]; e < linkStart[v - firstLink + 1]; e++) {
        const coefficient = lp.linkCoefficient[e];
        if (coefficient !== 0) entries.push(i, n + placeOf(lp, lp.linkIndex[e]), coefficient);
      }
    }
    const { column, value, count } = entries;
    for (let e = first; e < count; e++) {
      atOrigin += value[e] * origin[column[e]];
      largest = Math.max(largest, Math.abs(value[e] *= scale[column[e]]));
    }
    for (let e = first; e < count; e++) value[e] /= largest || 1;
    entries.push(i, origin.length + i, 1);
    this.#rows.origin[i] = atOrigin;
    this.#rows.scale[i] = largest || 1;
    return entries.count - first;
  }

  #writeBounds(): void {
    const lp = this.#lp, { box, region: { n } } = lp, { lower, upper } = this.simplex.tableau;
    const { origin, scale } = this.#columns, rows = this.#rows;
    for (let j = 0; j < origin.length; j++) {
      lower[j] = ((j < n ? box.lower[j] : lp.lower[this.#indices[j - n]]) - origin[j]) / scale[j];
      upper[j] = ((j < n ? box.upper[j] : lp.upper[this.#indices[j - n]]) - origin[j]) / scale[j];
    }
    for (let i = 0, v = lp.firstAffine; v < lp.size; i++, v++) {
      const defines = v >= lp.firstFreeAffine && v < lp.firstLink;
      // Links that meet in one point must not miss each other by their rounding.
      const easing = v < lp.firstLink ? 0 : ROUNDING * lp.magnitude[v];
      const low = defines ? 0 : lp.lower[v] - easing, high = defines ? 0 : lp.upper[v] + easing;
      lower[origin.length + i] = (rows.origin[i] - high) / rows.scale[i];
      upper[origin.length + i] = (rows.origin[i] - low) / rows.scale[i];
    }
    this.simplex.boundsChanged();
    this.#linking = linkingColumns(this.simplex.tableau);
    this.#boxVersion = lp.boxVersion;
  }

  /** Gives what the costs were divided by. */
  #writeCosts(): number {
    const lp = this.#lp, { xCost, region: { n } } = lp, { cost } = this.simplex.tableau;
    const { scale } = this.#columns;
    let largest = 0;
    for (let j = 0; j < scale.length; j++) {
      const size = Math.abs(
        cost[j] = scale[j] * (j < n ? xCost[j] : lp.cost[this.#indices[j - n]]),
      );
      if (size > largest) largest = size;
    }
    const factor = 1 / (largest ||= 1);
    for (let j = 0; j < scale.length; j++) cost[j] *= factor;
    return largest;
  }

  #read(costScale: number): void {
    const lp = this.#lp, { x, region: { n } } = lp, { value, dual, state } = this.simplex.tableau;
    const { origin, scale } = this.#columns, rows = this.#rows;
    for (let j = 0; j < n; j++) x[j] = origin[j] + scale[j] * value[j];
    for (let i = 0, v = lp.firstAffine; v < lp.size; i++, v++) {
      const logical = origin.length + i;
      lp.value[v] = rows.origin[i] - rows.scale[i] * value[logical];
      const isSlack = state[logical] === BASIC && Math.abs(dual[i]) < SLACK_DUAL;
      lp.weight[v] = isSlack ? 0 : -dual[i] * costScale / rows.scale[i];
    }
    this.#indices.forEach((v, k) => lp.value[v] = origin[n + k] + scale[n + k] * value[n + k]);
  }

  #readRay(): void {
    const { tableau, primal: { entering, direction } } = this.simplex, { column, basic } = tableau;
    const ray = new Float64Array(tableau.size), { scale } = this.#columns;
    tableau.solveColumn(entering);
    ray[entering] = direction;
    for (let k = 0; k < basic.length; k++) ray[basic[k]] = -direction * column.value[k];
    this.#lp.ray = this.#lp.x.map((_, j) => ray[j] * scale[j]);
  }
}
