/**
 * The most memory that a solve is likely to hold, apart from its open boxes, from the problem's
 * sizes alone. It follows the choice of engines in lib/lp/engines.ts. The costs are fitted from
 * above to tests/http/memory_run.ts, which says when one no longer holds.
 */
import type { Affine, Fraction, Model } from "../internal.ts";

/** In bytes. */
export interface Estimate {
  /** Objects and typed arrays. */
  heap: number;
  /** Models inside HiGHS. */
  wasm: number;
}

/** The bytes of heap for each of these. */
const COST = {
  solve: 500_000,
  /** HiGHS's JavaScript, for a solve that may be the one to load it. */
  highs: 4_000_000,
  variableOrRow: 2800,
  term: 2100,
  /** More for a term that has columns and cuts in an LP. */
  liftedTerm: 5000,
  coefficient: 24,
  /** The binary bound keeps the ratios on three boxes. */
  integerTermCoefficient: 40,
  /** An independent block has a search of its own. */
  block: 8000,
  /** A cell of the dense simplex's tables, and a state of a ratio's table of binary choices. */
  cell: 16,
  state: 42,
  /** The sparse simplex's factors, for each coefficient of the constraints. */
  fill: 90,
  /** Its copies of the matrix, for each coefficient of the largest LP. */
  sparseCoefficient: 190,
};
/** The bytes in HiGHS for each coefficient, each that a basis may have, and each row or column. */
const WASM_COST = { coefficient: 60, basic: 300, line: 600 };
/** How many LPs may be alive at once, as relaxations race: of the region alone, and with the ratios. */
const REGION_LPS = 4, LIFTED_LPS = 2;

/** Where the solver changes its method. */
const DENSE_ORDER = 400, DENSE_CELLS = 2e6, WORKING_COLUMNS = 256;
const SPARSE_ORDER = 120, SPARSE_SHARE = 0.04;
const ENVELOPE_RATIOS = 100, PROJECTED_RATIOS = 3, PROJECTED_BOUNDS = 100;
const TABLE_VARIABLES = 16, TABLE_STATES = 600_000;

/** An LP over the variables, with `extras` more columns. */
interface LpSize {
  extras: number;
  rows: number;
  coefficients: number;
}

export function estimateMemory(model: Model): Estimate {
  const { n, constraints, ratioConstraints, sumConstraints = [], integers } = model;
  const sums = [model, ...sumConstraints], terms = sums.flatMap(({ ratios }) => ratios);
  const ofTerms = [...terms.flatMap(sidesOf), ...sums.flatMap(({ linear }) => linear ?? [])];
  const ofRows = [...constraints.map(({ affine }) => affine), ...ratioConstraints.flatMap(sidesOf)];
  const region: LpSize = {
    extras: 0,
    rows: constraints.length + ratioConstraints.length + sumConstraints.length,
    coefficients: sumOf(ofRows, lengthOf),
  };
  // An absolute value, a square or the worst of several takes one more column for the term.
  const extras = sumOf(terms, ({ apply }) => apply || model.worstCase ? 2 : 1);
  const lifted: LpSize = {
    extras,
    rows: region.rows + ofTerms.length,
    coefficients: region.coefficients + sumOf(ofTerms, lengthOf),
  };
  const longest = [...ofRows, ...ofTerms].reduce((most, one) => Math.max(most, lengthOf(one)), 1);

  let heap = COST.solve + COST.variableOrRow * (n + region.rows) + COST.term * extras +
    COST.coefficient * lifted.coefficients + COST.block * Math.min(terms.length, n - longest);
  if (integers.length > 0) {
    heap += COST.integerTermCoefficient * sumOf(ofTerms, lengthOf) +
      COST.state * statesOf(terms, n);
  }
  const onRegion = engineMemory(model, region, region);
  // With more ratios than this, a plain sum gets only bounds that need no column for each.
  const isLifted = terms.length <= Math.max(ENVELOPE_RATIOS, n) || hasOnlyEnvelope(model);
  if (isLifted) heap += COST.liftedTerm * extras;
  if (isSparse(n, region) || (terms.length > 1 && isSparse(n, projected(model, region)))) {
    heap += COST.sparseCoefficient * (isLifted ? lifted : region).coefficients;
  }
  const onLifted = isLifted ? engineMemory(model, region, lifted) : { heap: 0, wasm: 0 };
  if (isLifted && mayProject(model, region)) {
    const copy = projected(model, region), extended = projected(model, lifted);
    heap += COST.variableOrRow * (n + copy.rows) + COST.coefficient * extended.coefficients +
      engineMemory(model, copy, copy).heap + engineMemory(model, copy, extended).heap;
  }
  const wasm = onRegion.wasm + onLifted.wasm;
  if (wasm > 0) heap += COST.highs;
  return { heap: heap + REGION_LPS * onRegion.heap + LIFTED_LPS * onLifted.heap, wasm };
}

/** A worst case is settled on the region alone, unless it has a linear term or integers. */
function hasOnlyEnvelope(model: Model): boolean {
  const { ratios, linear, integers, worstCase, sumConstraints = [] } = model;
  if (sumConstraints.length > 0) return true;
  if (worstCase) return integers.length > 0 || (!!linear && lengthOf(linear) > 0);
  return ratios.some(({ apply }) => apply);
}

function isSparse(n: number, { rows, coefficients }: LpSize): boolean {
  return Math.min(n, rows) >= SPARSE_ORDER && coefficients <= SPARSE_SHARE * n * rows;
}

/** The region of the projection that races beside the problem. Each bound but 0 is a row there. */
function projected({ lower, upper }: Model, { extras, rows, coefficients }: LpSize): LpSize {
  const bounds = [...lower, ...upper].filter((end) => end !== 0 && Number.isFinite(end)).length;
  return { extras, rows: rows + bounds, coefficients: coefficients + 2 * bounds };
}

/** Whether the envelope may also run on the projection. */
function mayProject(model: Model, region: LpSize): boolean {
  const bounds = projected(model, region).rows - region.rows;
  return model.integers.length === 0 && model.ratios.length >= PROJECTED_RATIOS &&
    !hasOnlyEnvelope(model) && !isSparse(model.n, region) &&
    bounds <= Math.max(region.rows, PROJECTED_BOUNDS);
}

/** What the engine of one LP holds. */
function engineMemory(model: Model, region: LpSize, lp: LpSize): Estimate {
  const { n, integers, upper } = model, { extras, rows, coefficients } = lp;
  const order = extras + Math.min(rows, n);
  if (isSparse(n, region) && (integers.length === 0 || order > DENSE_ORDER)) {
    return { heap: COST.fill * region.coefficients, wasm: 0 };
  }
  if (order <= DENSE_ORDER) {
    // Only within a box may every column be copied.
    const copiesAll = rows * n <= DENSE_CELLS && upper.every(Number.isFinite);
    const columns = copiesAll ? n : Math.min(n, WORKING_COLUMNS + 2 * rows);
    return { heap: COST.cell * (rows * columns + order * order), wasm: 0 };
  }
  const basic = Math.min(1, (rows + 4 * extras) / (n + 3 * extras)) * coefficients;
  const wasm = WASM_COST.coefficient * coefficients + WASM_COST.basic * basic +
    WASM_COST.line * (n + rows + 7 * extras);
  // The dense simplex has the first try at a matrix that is mostly full, unless the terms are many.
  const cells = rows * Math.min(n, WORKING_COLUMNS + 2 * rows);
  const isTried = extras <= DENSE_ORDER / 2 && cells <= 2 * coefficients;
  return { heap: isTried ? COST.cell * (cells + order * order / 2) : 0, wasm };
}

/** The states of the ratios' tables, which exist only if every ratio is short. */
function statesOf(terms: readonly Fraction[], n: number): number {
  const lengths = terms.map((term) =>
    Math.max(...sidesOf(term).map(lengthOf)) > TABLE_VARIABLES
      ? n
      : new Set(sidesOf(term).flatMap(({ indices }) => [...indices])).size
  );
  if (lengths.some((length) => length > TABLE_VARIABLES)) return 0;
  return Math.min(sumOf(lengths, (length) => 2 ** length), TABLE_STATES);
}

function sidesOf({ numerator, denominator }: Fraction): Affine[] {
  return [numerator, denominator];
}

function lengthOf({ values }: Affine): number {
  return values.length;
}

function sumOf<Item>(items: readonly Item[], amount: (item: Item) => number): number {
  return items.reduce((sum, item) => sum + amount(item), 0);
}
