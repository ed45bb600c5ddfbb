import type { RelaxationName } from "../relaxations/names.ts";
import { bytesOf, type OpenBox } from "./box.ts";

/** A binary heap of boxes. Among equals the newest comes first, which dives on a plateau. */
class Heap {
  items: OpenBox[] = [];
  readonly #byRank: boolean;

  constructor(byRank: boolean) {
    this.#byRank = byRank;
  }

  push(box: OpenBox): void {
    const items = this.items;
    let at = items.length;
    for (; at > 0 && this.#before(box, items[at - 1 >> 1]); at = at - 1 >> 1) {
      items[at] = items[at - 1 >> 1];
    }
    items[at] = box;
  }

  /** The first box that has not been taken. */
  first(): OpenBox | undefined {
    const items = this.items;
    while (items.length > 0 && items[0].taken) this.dropFirst();
    return items[0];
  }

  dropFirst(): void {
    const last = this.items.pop()!;
    if (this.items.length > 0) this.#sink(last, 0);
  }

  /** Forgets the boxes that have been taken, and puts the others in order. */
  rebuild(): void {
    const items = this.items = this.items.filter((box) => !box.taken);
    for (let at = (items.length >> 1) - 1; at >= 0; at--) this.#sink(items[at], at);
  }

  #sink(box: OpenBox, at: number): void {
    const items = this.items;
    for (let child = 2 * at + 1; child < items.length; at = child, child = 2 * at + 1) {
      if (child + 1 < items.length && this.#before(items[child + 1], items[child])) child++;
      if (!this.#before(items[child], box)) break;
      items[at] = items[child];
    }
    items[at] = box;
  }

  #before(a: OpenBox, b: OpenBox): boolean {
    const first = this.#byRank ? a.rank : a.bound, second = this.#byRank ? b.rank : b.bound;
    return first < second || (first === second && a.id > b.id);
  }
}

/** One relaxation's open boxes, and the least bound of all that were ever closed. */
export class Frontier {
  /** The relaxation whose coordinates the boxes use; `"auto"` until it is chosen. */
  relaxation: RelaxationName = "auto";
  /** Whether the root has been bounded, so that the boxes account for the whole region. */
  rooted: boolean = false;
  /** Until then, what is known of the root so far. */
  root: { readonly bound: number } = { bound: -Infinity };
  size: number = 0;
  bytes: number = 0;
  closedBound: number = Infinity;
  readonly #byBound = new Heap(false);
  readonly #byRank?: Heap;

  /** With `ranked`, boxes come in the order of their `rank`; otherwise best bound first. */
  constructor(ranked: boolean) {
    if (ranked) this.#byRank = new Heap(true);
  }

  /** The least bound of every box, open or closed. */
  get bound(): number {
    if (!this.rooted) return this.root.bound;
    return Math.min(this.closedBound, this.#byBound.first()?.bound ?? Infinity);
  }

  get isRanked(): boolean {
    return this.#byRank !== undefined;
  }

  /** Whether no box is left. */
  get isExhausted(): boolean {
    return this.rooted && this.size === 0;
  }

  boxes(): OpenBox[] {
    return this.#byBound.items.filter((box) => !box.taken);
  }

  /** The box to divide next. It stays open until it is removed. */
  next(): OpenBox | undefined {
    return (this.#byRank ?? this.#byBound).first();
  }

  /** In a ranked frontier, takes the next box out of the order. It stays open until it is removed. */
  lend(): OpenBox | undefined {
    const box = this.#byRank!.first();
    if (box) this.#byRank!.dropFirst();
    return box;
  }

  add(box: OpenBox): void {
    this.#byBound.push(box);
    this.#byRank?.push(box);
    this.size++;
    this.bytes += bytesOf(box);
    if (this.#byRank && this.#byBound.items.length > 1.25 * this.size + 64) this.reorder();
  }

  /** Takes out a box whose halves take its place. */
  remove(box: OpenBox): void {
    box.taken = true;
    this.size--;
    this.bytes -= bytesOf(box);
  }

  /** Notes a part of the region that will not be searched further. */
  close(bound: number): void {
    if (bound < this.closedBound) this.closedBound = bound;
  }

  /** Closes every box whose bound reaches `threshold`, and says how many that was. */
  closeFrom(threshold: number): number {
    const before = this.size;
    for (const box of this.#byBound.items) {
      if (box.taken || box.bound < threshold) continue;
      this.remove(box);
      this.close(box.bound);
    }
    if (this.size < before) this.reorder();
    return before - this.size;
  }

  /** Closes the whole region, which another search has shown to hold nothing below `bound`. */
  closeAt(bound: number): number {
    const count = this.closeFrom(-Infinity);
    this.closedBound = bound;
    this.rooted = true;
    return count;
  }

  /** Call after changing the ranks of open boxes. */
  reorder(): void {
    this.#byBound.rebuild();
    this.#byRank?.rebuild();
  }
}
