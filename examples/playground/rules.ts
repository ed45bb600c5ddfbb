/** The branching rules on offer, and the one that the user types. */
import { bisection, omegaDivision, type Plugin, pseudoCost, strongBranching } from "../../mod.ts";

const BUILT_IN = {
  omega: omegaDivision,
  bisection,
  strong: strongBranching,
  pseudocost: pseudoCost,
};

export type RuleName = keyof typeof BUILT_IN | "typed";

/** A typed rule's `source` is a JavaScript expression. Only a worker may run it, as it may never end. */
export function pluginOf(rule: RuleName, source: string): Plugin {
  if (rule !== "typed") return BUILT_IN[rule]();
  try {
    return new Function(`"use strict"; return (${source.replace(/;\s*$/, "")}\n);`)();
  } catch (cause) {
    throw new Error(`Your rule cannot be read. Write one plugin object. ${cause}`, { cause });
  }
}
