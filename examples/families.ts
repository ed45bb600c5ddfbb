/** The seeded families of problems, re-exported from the lab for programs that import them from here. */
export {
  type DenseConstraint,
  type DenseProblem,
  type DenseRatio,
  FAMILIES,
  generated,
  times,
  uniform,
} from "../lib/lab/mod.ts";
