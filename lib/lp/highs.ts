/** The engine for large LPs, and the one behind the dense simplex when that fails. */
import { RatioError } from "../errors.ts";
import { entriesOf } from "../model/affine.ts";
import { clamp } from "../model/interval.ts";
import type { Task } from "../task.ts";
import { abandon, currentRuntime, type HighsRuntime, loadedRuntime } from "./highs_runtime.ts";
import type { HighsModel } from "./loader.ts";
import type { Claim, Engine, Environment, Lp } from "./lp.ts";

const OPTIONS = {
  output_flag: false,
  presolve: "off",
  // The matrix comes scaled, and scaling it again cannot be interrupted.
  simplex_scale_strategy: 0,
  // Devex pricing: exact edge weights cost more than they save over slices and warm starts.
  simplex_dual_edge_weight_strategy: 1,
  small_matrix_value: 1e-12,
  primal_feasibility_tolerance: 1e-10,
  dual_feasibility_tolerance: 1e-10,
};
const CLAIMS: Record<number, Claim> = { 7: "optimal", 8: "infeasible", 10: "unbounded" };
const ITERATION_LIMIT = 14;
/** Values of `simplex_strategy`. */
const DUAL = 1, PRIMAL = 4;
/** Dual steps count as stalled after this many for each row. */
const DUAL_STEPS = 8;
/** HiGHS cannot be interrupted, so it runs in slices of about this many operations. */
const SLICE_WORK = 4e6;
/** Each run starts with a pass over the matrix, so a large one gets up to this many steps a slice. */
const LEAST_SLICE = 20, LARGE_SLICE = 100, ENTRIES_PER_STEP = 1e4;
/** HiGHS sets aside 300 bytes for each entry that a basis may have, and has 2 GB in all. */
const MOST_BASIS_ENTRIES = 5e6, MOST_BYTES = 2 ** 31;
/** Scaled numbers are kept below the magnitude at which HiGHS throws. */
const LARGEST_ENTRY = 1e14;

/** The environment of a solve that may limit HiGHS's memory. */
export interface HighsEnvironment extends Environment {
  readonly wasmLimitBytes?: number;
}

/** The size of HiGHS's memory; 0 until it is loaded. */
export function highsMemoryBytes(): number {
  return currentRuntime()?.highs.memoryBytes ?? 0;
}

/**
 * HiGHS sees the LP in its units, about a corner of the box. Its columns are x, then the
 * table's extras and free functions; its rows are the functions, then the links.
 */
export class HighsEngine implements Engine {
  readonly #lp: Lp;
  readonly #env: HighsEnvironment;
  /** The LP's index of each column after x. */
  readonly #indices: number[] = [];
  /** A column's value is origin + scale · (HiGHS's value); a row is divided by its scale. */
  readonly #origin: Float64Array;
  readonly #scale: Float64Array;
  readonly #rowScale: Float64Array;
  /** Each row's value at the origin. */
  readonly #rowOrigin: Float64Array;
  readonly #limitBytes: number;
  #basis?: ReturnType<HighsModel["getBasis"]>;
  #version = -1;
  readonly #entries: number;
  /** A runtime that dies twice on one LP is out of memory, and is not loaded for it again. */
  #livesLeft = 2;
  /** Where most costs are zero, sliced dual steps can circle for ever. Primal ones then take over. */
  #stalled = false;

  constructor(lp: Lp, env: HighsEnvironment) {
    this.#lp = lp;
    this.#env = env;
    this.#limitBytes = env.wasmLimitBytes ?? MOST_BYTES;
    for (let v = 0; v < lp.firstLink; v++) {
      if (v < lp.firstAffine || v >= lp.firstFreeAffine) this.#indices.push(v);
    }
    this.#origin = new Float64Array(lp.region.n + this.#indices.length);
    this.#scale = this.#origin.slice();
    this.#rowScale = new Float64Array(lp.size - lp.firstAffine);
    this.#rowOrigin = this.#rowScale.slice();
    this.#entries = entriesOf(lp.affines) + lp.affines.length + lp.linkIndex.length;
    const share = Math.min(1, this.#rowScale.length / this.#origin.length);
    if (share * this.#entries > MOST_BASIS_ENTRIES * this.#limitBytes / MOST_BYTES) this.#giveUp();
  }

  *solve(): Task<Claim> {
    if (this.#livesLeft === 0) return "failed";
    const runtime = yield* loadedRuntime(), steps = this.#solveIn(runtime);
    try {
      // Other solves, with other limits, use the runtime during each pause.
      while (runtime === currentRuntime()) {
        [runtime.limitBytes, runtime.isFull] = [this.#limitBytes, false];
        const { done, value } = steps.next();
        if (done) return value;
        yield value;
      }
    } catch (error) {
      // Anything but an error status may have left the Wasm heap corrupt, so it is abandoned.
      if (runtime.isFull || !(error instanceof runtime.highs.errors.HighsError)) {
        this.#livesLeft--;
        abandon(runtime);
      } else this.dispose();
      if (runtime.isFull) this.#giveUp();
    }
    return "failed";
  }

  *#solveIn(runtime: HighsRuntime): Task<Claim> {
    const model = runtime.models.get(this) ?? this.#create(runtime);
    if (this.#version !== this.#lp.linkVersion) yield* this.#pass(model);
    const costScale = this.#update(model);
    const size = this.#origin.length + this.#rowScale.length;
    const stepWork = 10 * size + this.#entries;
    const least = clamp(this.#entries / ENTRIES_PER_STEP, LEAST_SLICE, LARGE_SLICE);
    const slice = Math.ceil(Math.max(least, SLICE_WORK / stepWork));
    model.options.set("simplex_iteration_limit", slice);
    for (let steps = 0; steps < 1000 + 50 * size; steps += slice) {
      this.#stalled ||= steps > 200 + DUAL_STEPS * this.#rowScale.length;
      model.options.set("simplex_strategy", this.#stalled ? PRIMAL : DUAL);
      if (this.#env.counter.spend(Math.min(slice, size) * stepWork + 2e5)) yield;
      const { modelStatus } = model.run();
      this.#env.counter.pivots += Math.max(Number(model.info.get("simplex_iteration_count")), 0);
      if (modelStatus !== ITERATION_LIMIT) return this.#read(model, modelStatus, costScale);
    }
    return "failed";
  }

  recover(attempt: number): boolean {
    this.#basis = undefined;
    this.#version = -1;
    return attempt === 0;
  }

  /** Frees the model. A later solve makes it anew. */
  dispose(): void {
    const models = currentRuntime()?.models;
    models?.get(this)?.dispose();
    models?.delete(this);
  }

  /** For an LP that does not fit. With extras it is only a relaxation, and the search goes on without it. */
  #giveUp(): void {
    const { affines, firstAffine } = this.#lp;
    this.#livesLeft = 0;
    if (firstAffine > 0) return;
    const limit = this.#limitBytes < MOST_BYTES ? `${this.#limitBytes / 2 ** 20} MB` : "2 GB";
    throw new RatioError(
      "too_large",
      `constraints: ${affines.length} constraints with ${entriesOf(affines)} coefficients need ` +
        `more than the LP engine's ${limit} of memory. ` +
        "Use fewer constraints, or sparser ones.",
      { path: "constraints" },
    );
  }

  #create(runtime: HighsRuntime): HighsModel {
    const model = runtime.highs.createModel();
    runtime.models.set(this, model);
    this.#env.resources.add(this);
    model.options.set(OPTIONS);
    [this.#version, this.#basis] = [-1, undefined];
    return model;
  }

  /** Chooses the scaling, and hands over the matrix. */
  *#pass(model: HighsModel): Task {
    const lp = this.#lp;
    const { box, firstAffine, firstFreeAffine, firstLink, linkStart, linkIndex } = lp;
    const [origin, scale, n] = [this.#origin, this.#scale, lp.region.n];
    for (let j = 0; j < n; j++) {
      origin[j] = clamp(0, box.lower[j], box.upper[j]);
      scale[j] = lp.unitOf(j);
    }
    this.#indices.forEach((v, k) => {
      origin[n + k] = clamp(0, lp.lower[v], lp.upper[v]);
      scale[n + k] = lp.unit[v];
    });
    const column = (v: number): number =>
      n + (v < firstAffine ? v : v - firstFreeAffine + firstAffine);

    const [indices, values] = [new Int32Array(this.#entries), new Float64Array(this.#entries)];
    const starts = new Int32Array(this.#rowScale.length + 1);
    let count = 0;
    for (let v = firstAffine, row = 0; v < lp.size; v++, row++) {
      const affine = lp.affines[row];
      let [atOrigin, largest] = [v < firstLink ? affine.constant : 0, 0];
      const enter = (j: number, value: number): void => {
        if (value === 0) return;
        atOrigin += value * origin[j];
        indices[count] = j;
        largest = Math.max(largest, Math.abs(values[count++] = value * scale[j]));
      };
      if (v < firstLink) {
        affine.values.forEach((value, k) => enter(affine.indices[k], value));
        if (v >= firstFreeAffine) enter(column(v), -1);
      } else {
        for (let k = linkStart[v - firstLink]; k < linkStart[v - firstLink + 1]; k++) {
          enter(column(linkIndex[k]), lp.linkCoefficient[k]);
        }
      }
      for (let k = starts[row]; k < count; k++) values[k] /= largest;
      [this.#rowScale[row], this.#rowOrigin[row], starts[row + 1]] = [
        largest || 1,
        atOrigin,
        count,
      ];
      if (this.#env.counter.spend(8 * (count - starts[row]) + 20)) yield;
    }

    if (this.#env.counter.spend(20 * count)) yield;
    const [numCols, numRows] = [origin.length, this.#rowScale.length];
    const [columns, rows] = [new Float64Array(numCols), new Float64Array(numRows)];
    model.passModel({
      numCols,
      numRows,
      colCost: columns,
      colLower: columns,
      colUpper: columns,
      rowLower: rows,
      rowUpper: rows,
      matrix: {
        format: "csr",
        numRows,
        numCols,
        starts,
        indices: indices.subarray(0, count),
        values: values.subarray(0, count),
      },
    });
    this.#version = lp.linkVersion;
    if (this.#basis) model.setBasis(this.#basis);
    if (this.#env.counter.spend(20 * count)) yield;
  }

  /** Hands over the bounds and the costs, and returns what the costs were divided by. */
  #update(model: HighsModel): number {
    const lp = this.#lp;
    const { firstAffine, firstFreeAffine, firstLink, region: { n } } = lp;
    const [origin, scale, indices] = [this.#origin, this.#scale, this.#indices];
    const tamed = (value: number): number =>
      Number.isFinite(value) ? Math.min(Math.max(value, -LARGEST_ENTRY), LARGEST_ENTRY) : value;
    const columnSide = (ofX: Float64Array, ofIndex: Float64Array): Float64Array =>
      origin.map((at, j) => tamed(((j < n ? ofX[j] : ofIndex[indices[j - n]]) - at) / scale[j]));
    const rowSide = (side: Float64Array): Float64Array =>
      this.#rowOrigin.map((at, row) => {
        const v = firstAffine + row;
        const defines = v >= firstFreeAffine && v < firstLink;
        return tamed(((defines ? 0 : side[v]) - at) / this.#rowScale[row]);
      });

    const costs = scale.map((s, j) => s * (j < n ? lp.xCost[j] : lp.cost[indices[j - n]]));
    const costScale = costs.reduce((most, cost) => Math.max(most, Math.abs(cost)), 0) || 1;
    const columns = { kind: "range", from: 0, to: origin.length - 1 } as const;
    model.changeColsCost(columns, costs.map((cost) => cost / costScale));
    const { lower, upper } = lp.box;
    model.changeColsBounds(columns, columnSide(lower, lp.lower), columnSide(upper, lp.upper));
    if (this.#rowScale.length > 0) {
      const rows = { kind: "range", from: 0, to: this.#rowScale.length - 1 } as const;
      model.changeRowsBounds(rows, rowSide(lp.lower), rowSide(lp.upper));
    }
    return costScale;
  }

  #read(model: HighsModel, status: number, costScale: number): Claim {
    const lp = this.#lp;
    const n = lp.region.n;
    const claim = CLAIMS[status] ?? "failed";
    if (claim === "failed") return claim;
    const { colValue, rowDual } = model.getSolution();
    this.#basis = model.getBasis();
    colValue.forEach((value, j) => {
      const unscaled = this.#origin[j] + this.#scale[j] * value;
      if (j < n) lp.x[j] = unscaled;
      else lp.value[this.#indices[j - n]] = unscaled;
    });
    if (claim === "unbounded") {
      lp.ray = model.getPrimalRay()?.values.slice(0, n).map((step, j) => step * this.#scale[j]);
      return lp.ray ? claim : "failed";
    }
    const duals = claim === "optimal" ? rowDual : model.getDualRay()?.values;
    duals?.forEach((dual, row) => {
      lp.weight[lp.firstAffine + row] = -dual * costScale / this.#rowScale[row];
    });
    return duals ? claim : "failed";
  }
}
