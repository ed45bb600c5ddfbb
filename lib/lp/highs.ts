/** The engine for large LPs, and the one behind the dense simplex when that fails. */
import { RatioError } from "../errors.ts";
import { entriesOf } from "../model/form.ts";
import { clamp } from "../model/interval.ts";
import type { Task } from "../task.ts";
import { type Highs, type HighsModel, instantiateHighs } from "./loader.ts";
import type { Claim, Context, Engine, Table } from "./table.ts";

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
const MOST_BASIS_ENTRIES = 5e6;
/** Scaled numbers are kept below the magnitude at which HiGHS throws. */
const LARGEST_ENTRY = 1e14;

let loading: Promise<unknown> | undefined;
let runtime: Highs | undefined;

/** The shared runtime, loaded on first use. */
function* loaded(): Task<Highs> {
  while (!runtime) {
    yield loading ??= instantiateHighs().then((highs) => runtime = highs)
      .finally(() => loading = undefined);
  }
  return runtime;
}

/** The size of HiGHS's memory; 0 until it is loaded. */
export function highsMemoryBytes(): number {
  return runtime?.memoryBytes ?? 0;
}

/**
 * HiGHS sees the table in its units, about a corner of the box. Its columns are x, then the
 * table's extras and free forms; its rows are the forms, then the links.
 */
export class HighsEngine implements Engine {
  readonly #table: Table;
  readonly #context: Context;
  /** The table's index of each column after x. */
  readonly #indices: number[] = [];
  /** A column's value is origin + scale · (HiGHS's value); a row is divided by its scale. */
  readonly #origin: Float64Array;
  readonly #scale: Float64Array;
  readonly #rowScale: Float64Array;
  /** Each row's value at the origin. */
  readonly #rowOrigin: Float64Array;
  #highs?: Highs;
  #model?: HighsModel;
  #basis?: ReturnType<HighsModel["getBasis"]>;
  #version = -1;
  readonly #entries: number;
  /** A runtime that dies twice on one LP is out of memory, and is not loaded for it again. */
  #livesLeft = 2;
  /** Where most costs are zero, sliced dual steps can circle for ever. Primal ones then take over. */
  #stalled = false;

  constructor(table: Table, context: Context) {
    this.#table = table;
    this.#context = context;
    for (let v = 0; v < table.firstLink; v++) {
      if (v < table.firstForm || v >= table.firstFreeForm) this.#indices.push(v);
    }
    this.#origin = new Float64Array(table.region.n + this.#indices.length);
    this.#scale = this.#origin.slice();
    this.#rowScale = new Float64Array(table.size - table.firstForm);
    this.#rowOrigin = this.#rowScale.slice();
    this.#entries = entriesOf(table.forms) + table.forms.length + table.linkIndex.length;
    const share = Math.min(1, this.#rowScale.length / this.#origin.length);
    if (share * this.#entries > MOST_BASIS_ENTRIES) this.#livesLeft = 0;
    // With extras, it is only a relaxation that does not fit, and the search goes on without it.
    if (this.#livesLeft === 0 && table.firstForm === 0) {
      throw new RatioError(
        "too_large",
        `constraints: ${table.forms.length} rows with ${
          entriesOf(table.forms)
        } coefficients need ` +
          "more than the LP engine's 2 GB of memory. Use fewer rows, or sparser ones.",
        { path: "constraints" },
      );
    }
  }

  *solve(): Task<Claim> {
    if (this.#livesLeft === 0) return "failed";
    const highs = yield* loaded();
    try {
      if (!this.#model || this.#highs !== highs) this.#create(highs);
      const model = this.#model!;
      if (this.#version !== this.#table.linkVersion) yield* this.#pass(model);
      const costScale = this.#update(model);
      const size = this.#origin.length + this.#rowScale.length;
      const stepWork = 10 * size + this.#entries;
      const least = clamp(this.#entries / ENTRIES_PER_STEP, LEAST_SLICE, LARGE_SLICE);
      const slice = Math.ceil(Math.max(least, SLICE_WORK / stepWork));
      model.options.set("simplex_iteration_limit", slice);
      for (let steps = 0; steps < 1000 + 50 * size; steps += slice) {
        this.#stalled ||= steps > 200 + DUAL_STEPS * this.#rowScale.length;
        model.options.set("simplex_strategy", this.#stalled ? PRIMAL : DUAL);
        if (this.#context.pace.spend(Math.min(slice, size) * stepWork + 2e5)) yield;
        const { modelStatus } = model.run();
        if (modelStatus !== ITERATION_LIMIT) return this.#read(model, modelStatus, costScale);
      }
    } catch (error) {
      // Anything but an error status may have left the Wasm heap corrupt, so it is abandoned.
      if (!(error instanceof highs.errors.HighsError)) {
        this.#livesLeft--;
        if (runtime === highs) runtime = undefined;
      }
      this.#model = undefined;
    }
    return "failed";
  }

  recover(attempt: number): boolean {
    this.#basis = undefined;
    this.#version = -1;
    return attempt === 0;
  }

  #create(highs: Highs): void {
    const model = highs.createModel();
    this.#context.resources.add({ dispose: () => runtime === highs && model.dispose() });
    model.options.set(OPTIONS);
    [this.#highs, this.#model, this.#version, this.#basis] = [highs, model, -1, undefined];
  }

  /** Chooses the scaling, and hands over the matrix. */
  *#pass(model: HighsModel): Task {
    const table = this.#table;
    const { box, firstForm, firstFreeForm, firstLink, linkStart, linkIndex } = table;
    const [origin, scale, n] = [this.#origin, this.#scale, table.region.n];
    for (let j = 0; j < n; j++) {
      origin[j] = clamp(0, box.lower[j], box.upper[j]);
      scale[j] = table.unitOf(j);
    }
    this.#indices.forEach((v, k) => {
      origin[n + k] = clamp(0, table.lower[v], table.upper[v]);
      scale[n + k] = table.unit[v];
    });
    const column = (v: number): number => n + (v < firstForm ? v : v - firstFreeForm + firstForm);

    const [indices, values] = [new Int32Array(this.#entries), new Float64Array(this.#entries)];
    const starts = new Int32Array(this.#rowScale.length + 1);
    let count = 0;
    for (let v = firstForm, row = 0; v < table.size; v++, row++) {
      const form = table.forms[row];
      let [atOrigin, largest] = [v < firstLink ? form.constant : 0, 0];
      const enter = (j: number, value: number): void => {
        if (value === 0) return;
        atOrigin += value * origin[j];
        indices[count] = j;
        largest = Math.max(largest, Math.abs(values[count++] = value * scale[j]));
      };
      if (v < firstLink) {
        form.values.forEach((value, k) => enter(form.indices[k], value));
        if (v >= firstFreeForm) enter(column(v), -1);
      } else {
        for (let k = linkStart[v - firstLink]; k < linkStart[v - firstLink + 1]; k++) {
          enter(column(linkIndex[k]), table.linkCoefficient[k]);
        }
      }
      for (let k = starts[row]; k < count; k++) values[k] /= largest;
      [this.#rowScale[row], this.#rowOrigin[row], starts[row + 1]] = [
        largest || 1,
        atOrigin,
        count,
      ];
      if (this.#context.pace.spend(8 * (count - starts[row]) + 20)) yield;
    }

    if (this.#context.pace.spend(20 * count)) yield;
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
    this.#version = table.linkVersion;
    if (this.#basis) model.setBasis(this.#basis);
    if (this.#context.pace.spend(20 * count)) yield;
  }

  /** Hands over the bounds and the costs, and returns what the costs were divided by. */
  #update(model: HighsModel): number {
    const table = this.#table;
    const { firstForm, firstFreeForm, firstLink, region: { n } } = table;
    const [origin, scale, indices] = [this.#origin, this.#scale, this.#indices];
    const tamed = (value: number): number =>
      Number.isFinite(value) ? Math.min(Math.max(value, -LARGEST_ENTRY), LARGEST_ENTRY) : value;
    const columnSide = (ofX: Float64Array, ofIndex: Float64Array): Float64Array =>
      origin.map((at, j) => tamed(((j < n ? ofX[j] : ofIndex[indices[j - n]]) - at) / scale[j]));
    const rowSide = (side: Float64Array): Float64Array =>
      this.#rowOrigin.map((at, row) => {
        const v = firstForm + row;
        const defines = v >= firstFreeForm && v < firstLink;
        return tamed(((defines ? 0 : side[v]) - at) / this.#rowScale[row]);
      });

    const costs = scale.map((s, j) => s * (j < n ? table.xCost[j] : table.cost[indices[j - n]]));
    const costScale = costs.reduce((most, cost) => Math.max(most, Math.abs(cost)), 0) || 1;
    const columns = { kind: "range", from: 0, to: origin.length - 1 } as const;
    model.changeColsCost(columns, costs.map((cost) => cost / costScale));
    const { lower, upper } = table.box;
    model.changeColsBounds(columns, columnSide(lower, table.lower), columnSide(upper, table.upper));
    if (this.#rowScale.length > 0) {
      const rows = { kind: "range", from: 0, to: this.#rowScale.length - 1 } as const;
      model.changeRowsBounds(rows, rowSide(table.lower), rowSide(table.upper));
    }
    return costScale;
  }

  #read(model: HighsModel, status: number, costScale: number): Claim {
    const table = this.#table;
    const n = table.region.n;
    const claim = CLAIMS[status] ?? "failed";
    if (claim === "failed") return claim;
    const { colValue, rowDual } = model.getSolution();
    this.#basis = model.getBasis();
    colValue.forEach((value, j) => {
      const unscaled = this.#origin[j] + this.#scale[j] * value;
      if (j < n) table.x[j] = unscaled;
      else table.value[this.#indices[j - n]] = unscaled;
    });
    if (claim === "unbounded") {
      table.ray = model.getPrimalRay()?.values.slice(0, n).map((step, j) => step * this.#scale[j]);
      return table.ray ? claim : "failed";
    }
    const duals = claim === "optimal" ? rowDual : model.getDualRay()?.values;
    duals?.forEach((dual, row) => {
      table.weight[table.firstForm + row] = -dual * costScale / this.#rowScale[row];
    });
    return duals ? claim : "failed";
  }
}
