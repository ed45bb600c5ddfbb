import { relativeDoubt } from "../model/feasibility.ts";
import type { Row } from "../model/model.ts";
import { productError } from "../model/sum.ts";
import { PresolveOutcome } from "./presolved.ts";

/** A side this near to a multiple, for its size, was meant to be that multiple. */
const NEAR = 1e-9;
/** A divisor this much smaller than a coefficient comes from the rounding of decimals. */
const FINEST = 1e-9;

/**
 * A row over integers alone moves in multiples of its coefficients' greatest common divisor, so
 * its side can be rounded to one. No amount of dividing shows that 2x − 2y = 1 on a wide box.
 */
export function rounded(row: Row, isInteger: Uint8Array): Row {
  const { affine, affine: { indices, values, constant }, op } = row;
  if (relativeDoubt(row) > NEAR / 10) return row;
  let divisor = 0;
  for (let k = 0; k < values.length; k++) {
    if (values[k] === 0) continue;
    if (!isInteger[indices[k]]) return row;
    // The remainder of two doubles is exact.
    for (let rest = Math.abs(values[k]); rest > 0;) [divisor, rest] = [rest, divisor % rest];
    if (divisor < FINEST * Math.abs(values[k])) return row;
  }
  const steps = constant / divisor;
  if (!(Math.abs(steps - Math.round(steps)) > NEAR * (1 + Math.abs(steps)))) return row;
  if (op === "=") throw new PresolveOutcome("infeasible");
  const count = op === "<=" ? Math.ceil(steps) : Math.floor(steps), side = count * divisor;
  return productError(count, divisor, side) === 0
    ? { affine: { ...affine, constant: side }, op }
    : row;
}
