/** Calls the plugins' hooks, and checks what they return. */
import { RatioError, shown } from "../errors.ts";
import { isList } from "../model/read.ts";
import type { Node, Plugin, SearchState, Split, Trial } from "./plugin.ts";
import { omegaDivision } from "./rules.ts";

type Hook = Exclude<keyof Plugin, "name">;
/** Why a cut does not divide the box in hand, if so. It knows the box, whatever a hook did to its node. */
type FaultOf = (split: Split) => string | undefined;

export class Hooks {
  /** Those that choose splits, by either hook. */
  readonly #rules: Plugin[];
  readonly #plugins: Record<Exclude<Hook, "branch" | "candidates">, Plugin[]>;
  readonly #state: SearchState;

  constructor(plugins: readonly Plugin[], state: SearchState) {
    const having = (hook: Hook): Plugin[] => plugins.filter((plugin) => plugin[hook]);
    this.#rules = [...plugins.filter((one) => one.branch || one.candidates), omegaDivision()];
    this.#plugins = {
      observe: having("observe"),
      prune: having("prune"),
      priority: having("priority"),
      propose: having("propose"),
    };
    this.#state = state;
  }

  has(hook: "observe" | "priority" | "propose"): boolean {
    return this.#plugins[hook].length > 0;
  }

  /** The splits to try: those of the first plugin that offers any. */
  splits(node: Node, faultOf: FaultOf): Split[] {
    for (const plugin of this.#rules) {
      const split = plugin.branch && this.#call(plugin, "branch", node);
      if (split !== undefined && split !== null) return [checked(plugin, split, faultOf)];
      const list = (plugin.candidates && this.#call(plugin, "candidates", node)) ?? [];
      if (!Array.isArray(list)) {
        const fault = `expected an array of splits or undefined, but got ${shown(list)}.`;
        throw failure(plugin, "candidates", fault);
      }
      if (list.length > 0) return Array.from(list, (one, k) => checked(plugin, one, faultOf, k));
    }
    return [];
  }

  observe(trial: Trial): void {
    for (const plugin of this.#plugins.observe) this.#call(plugin, "observe", trial);
  }

  prune(node: Node): boolean {
    for (const plugin of this.#plugins.prune) {
      const pruned = this.#call(plugin, "prune", node) ?? false;
      if (pruned === true) return true;
      if (pruned === false) continue;
      throw failure(plugin, "prune", `expected true or false, but got ${shown(pruned)}.`);
    }
    return false;
  }

  /** The first priority that a plugin gives. */
  priority(node: Node): number | undefined {
    for (const plugin of this.#plugins.priority) {
      const rank = this.#call(plugin, "priority", node);
      if (rank === undefined) continue;
      if (typeof rank === "number" && !Number.isNaN(rank)) return rank;
      throw failure(plugin, "priority", `expected a number, but got ${shown(rank)}.`);
    }
    return undefined;
  }

  proposals(node: Node): Float64Array[] {
    const n = this.#state.variables;
    return this.#plugins.propose.flatMap((plugin) => {
      const x = this.#call(plugin, "propose", node);
      if (x === undefined || x === null) return [];
      if (isList(x) && x.length === n) {
        return [Float64Array.from(x, (value) => typeof value === "number" ? value : NaN)];
      }
      const got = isList(x) ? `${x.length}` : shown(x);
      throw failure(plugin, "propose", `expected ${n} numbers, one a variable, but got ${got}.`);
    });
  }

  #call(plugin: Plugin, hook: Hook, subject: Node | Trial): unknown {
    let result: unknown;
    try {
      result = plugin[hook]!(subject as Node & Trial, this.#state);
    } catch (cause) {
      const reason = cause instanceof Error ? cause.message : shown(cause);
      throw failure(plugin, hook, `it threw: ${reason}`, cause);
    }
    if (!(result instanceof Promise)) return result;
    result.catch(() => {});
    throw failure(plugin, hook, "it returned a promise, but hooks must be synchronous.");
  }
}

/** A checked copy of a split that a hook returned; `k` is its place in a list of candidates. */
function checked(plugin: Plugin, offered: unknown, faultOf: FaultOf, k?: number): Split {
  const { index, at } = (offered ?? {}) as Split;
  const fault = typeof index === "number" && typeof at === "number"
    ? faultOf({ index, at })
    : `expected { index, at }${k === undefined ? " or undefined" : ""}, but got ` +
      `${shown(offered)} with index ${shown(index)} and at ${shown(at)}.`;
  if (fault) throw failure(plugin, k === undefined ? "branch" : `candidates[${k}]`, fault);
  return { index, at };
}

function failure({ name }: Plugin, hook: string, fault: string, cause?: unknown): RatioError {
  return new RatioError("plugin_error", `Plugin ${shown(name)}, ${hook}: ${fault}`, { cause });
}
