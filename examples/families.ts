export {
  type DenseConstraint,
  type DenseProblem,
  type DenseRatio,
  FAMILIES,
  generated,
  times,
  uniform,
} from "../lib/lab/mod.ts";
