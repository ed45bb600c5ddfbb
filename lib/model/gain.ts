/** A child that gains nothing counts as gaining this share of its sibling, so that products still rank. */
const LEAST_SHARE = 1e-3;

/** A split's worth: the geometric mean of what its two children gain over their parent's bound. */
export function gainOf(first: number, second: number): number {
  const most = Math.max(first, second, 0);
  return Math.sqrt(most) * Math.sqrt(Math.max(Math.min(first, second), LEAST_SHARE * most));
}
