import { errorAt } from "../internal.ts";
import type { Token } from "./token.ts";

/** A place in a text that was read, but may not mean what its writer meant. */
export interface TextWarning {
  /** The place, the cause and the remedy. */
  message: string;
  /** The line, from 1. */
  line: number;
  /** The column, from 1. */
  column: number;
}

type Kind = "strict" | "unused" | "free" | "huge" | "name" | "format";

/** More would bury the other kinds, and finding each one's line takes a pass over the text. */
const MOST_OF_A_KIND = 5;

/** The warnings of one reading. They are held back, since that reading may yet fail. */
export class Warnings {
  readonly #kinds = new Map<Kind, { kept: { start: number; fault: string }[]; more: number }>();

  add(kind: Kind, { start }: Pick<Token, "start">, fault: string): void {
    const found = this.#kinds.get(kind) ?? { kept: [], more: 0 };
    this.#kinds.set(kind, found);
    if (found.kept.length < MOST_OF_A_KIND) found.kept.push({ start, fault });
    else found.more++;
  }

  /** The warnings in the text's order. The last of a kind counts those that are left out. */
  placedIn(text: string): TextWarning[] {
    return [...this.#kinds.values()]
      .flatMap(({ kept, more }) =>
        kept.map(({ start, fault }, k) => ({
          start,
          fault: more > 0 && k === kept.length - 1 ? `${fault} (And ${more} more like it.)` : fault,
        }))
      )
      .sort((a, b) => a.start - b.start)
      .map(({ start, fault }) => {
        const { message, line, column } = errorAt(text, start, fault);
        return { message, line: line!, column: column! };
      });
  }
}
