/** The names alone, so that checking an option loads no relaxation. */

/** How boxes are bounded. `"shen-li"` is the paper's method, with nothing added. */
export type RelaxationName =
  | "auto"
  | "shen-li"
  | "envelope"
  | "expansion"
  | "convex"
  | "binary"
  | "decomposition"
  | "image"
  | "projection"
  | "squares";

export const RELAXATIONS: readonly RelaxationName[] = [
  "auto",
  "shen-li",
  "envelope",
  "expansion",
  "convex",
  "binary",
  "decomposition",
  "image",
  "projection",
  "squares",
];
