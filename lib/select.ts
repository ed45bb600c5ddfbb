/** Keeps the `count` items with the highest scores, highest first, without sorting all the others. */
export class Shortlist<Item> {
  readonly items: Item[] = [];
  /** The score that an item must beat. */
  least: number;
  readonly #scores: number[] = [];
  readonly #count: number;

  constructor(count: number, least: number) {
    this.#count = count;
    this.least = count > 0 ? least : Infinity;
  }

  offer(item: Item, score: number): void {
    if (score <= this.least) return;
    const { items } = this, scores = this.#scores, count = this.#count;
    if (items.length === count && Number.isNaN(score)) return;
    let at = Math.min(items.length, count - 1);
    for (; at > 0 && scores[at - 1] < score; at--) {
      items[at] = items[at - 1];
      scores[at] = scores[at - 1];
    }
    items[at] = item;
    scores[at] = score;
    if (items.length === count) this.least = scores[count - 1];
  }
}

export function best<Item>(
  items: readonly Item[],
  count: number,
  score: (item: Item) => number,
): Item[] {
  const list = new Shortlist<Item>(count, NaN);
  for (const item of items) list.offer(item, score(item));
  return list.items;
}

/** The k-th largest of the first `count` values, counting from 1. It reorders them (Hoare's selection). */
export function kthLargest(values: Float64Array, count: number, k: number): number {
  for (let low = 0, high = count - 1; low < high;) {
    const pivot = values[k - 1];
    let left = low, right = high;
    while (left <= right) {
      while (values[left] > pivot) left++;
      while (values[right] < pivot) right--;
      if (left > right) break;
      const value = values[left];
      values[left++] = values[right];
      values[right--] = value;
    }
    if (right < k - 1) low = left;
    if (left > k - 1) high = right;
  }
  return values[k - 1];
}
