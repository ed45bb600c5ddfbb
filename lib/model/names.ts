/** Input that gives variables by name. It becomes the same input by index, which is then checked as usual. */
import { invalid, shown } from "../errors.ts";
import { isList } from "./read.ts";

export class Names {
  readonly list: readonly string[];
  #places?: Map<string, number>;

  constructor(list: readonly string[] = []) {
    this.list = list;
  }

  indexOf(name: string, path: string): number {
    const j = (this.#places ??= new Map(this.list.map((name, j) => [name, j]))).get(name);
    if (j !== undefined) return j;
    const remedy = this.list.length > 0
      ? ""
      : " Name the variables first, with .variables([…]) or the key variables.";
    throw invalid(path, `${shown(name)} is not the name of a variable.${remedy}`);
  }

  /**
   * A vector by name as a sparse one; anything else as it is. Variables may be called `indices` and
   * `values`: only a list under one of those keys makes an object a sparse vector.
   */
  vector(
    value: unknown,
    path: string,
    readEntry: (entry: unknown, path: string) => unknown,
  ): unknown {
    if (typeof value !== "object" || value === null || isList(value)) return value;
    const { indices, values } = value as Record<string, unknown>, entries = Object.entries(value);
    if (isList(indices) || isList(values) || Symbol.iterator in value) return value;
    const isSparse = entries.length === 0 ||
      entries.some(([key]) => key === "indices" || key === "values");
    if (this.list.length === 0 && isSparse) return value;
    const places = entries.map(([name]) => `${path}.${name.slice(0, 40)}`);
    return {
      indices: entries.map(([name], k) => this.indexOf(name, places[k])),
      values: entries.map(([, entry], k) => readEntry(entry, places[k])),
    };
  }

  /** A list of names and indices as one of indices. */
  indices(list: unknown, path: string): unknown {
    if (!Array.isArray(list)) return list;
    return Array.from(
      list,
      (entry, k) => typeof entry === "string" ? this.indexOf(entry, `${path}[${k}]`) : entry,
    );
  }
}
