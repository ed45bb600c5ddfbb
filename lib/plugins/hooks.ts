/** Calls the plugins' hooks, and checks what they return. */
import { RatioError, shown } from "../errors.ts";
import { isList } from "../model/read.ts";
import type { Node, Plugin, SearchState, Split } from "./plugin.ts";
import { omegaDivision } from "./rules.ts";

type Hook = "branch" | "prune" | "priority" | "propose";

export class Hooks {
  readonly #plugins: Record<Hook, Plugin[]>;
  readonly #state: SearchState;

  constructor(plugins: readonly Plugin[], state: SearchState) {
    const having = (hook: Hook): Plugin[] => plugins.filter((plugin) => plugin[hook]);
    this.#plugins = {
      branch: [...having("branch"), omegaDivision()],
      prune: having("prune"),
      priority: having("priority"),
      propose: having("propose"),
    };
    this.#state = state;
  }

  has(hook: Hook): boolean {
    return this.#plugins[hook].length > 0;
  }

  /** The first split that a plugin offers. `faultOf` knows the box, whatever a hook did to `node`. */
  branch(node: Node, faultOf: (split: Split) => string | undefined): Split | undefined {
    for (const plugin of this.#plugins.branch) {
      const offered = this.#call(plugin, "branch", node);
      if (offered === undefined || offered === null) continue;
      const { index, at } = offered as Split;
      const fault = typeof index === "number" && typeof at === "number"
        ? faultOf({ index, at })
        : `expected { index, at } or undefined, but got ${shown(offered)} with index ` +
          `${shown(index)} and at ${shown(at)}.`;
      if (fault) throw failure(plugin, "branch", fault);
      return { index, at };
    }
    return undefined;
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

  #call(plugin: Plugin, hook: Hook, node: Node): unknown {
    let result: unknown;
    try {
      result = plugin[hook]!(node, this.#state);
    } catch (cause) {
      const reason = cause instanceof Error ? cause.message : shown(cause);
      throw failure(plugin, hook, `it threw: ${reason}`, cause);
    }
    if (!(result instanceof Promise)) return result;
    result.catch(() => {});
    throw failure(plugin, hook, "it returned a promise, but hooks must be synchronous.");
  }
}

function failure({ name }: Plugin, hook: Hook, fault: string, cause?: unknown): RatioError {
  return new RatioError("plugin_error", `Plugin ${shown(name)}, ${hook}: ${fault}`, { cause });
}
