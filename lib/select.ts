/** Keeps the `count` items with the highest scores, highest first, without sorting all the others. */
export class Leaders<Item> {
  readonly items: Item[] = [];
  readonly #scores: number[] = [];
  readonly #count: number;

  constructor(count: number) {
    this.#count = count;
  }

  offer(item: Item, score: number): void {
    const { items } = this, scores = this.#scores, count = this.#count;
    if (items.length >= count && !(score > scores[count - 1])) return;
    let at = Math.min(items.length, count - 1);
    for (; at > 0 && scores[at - 1] < score; at--) {
      items[at] = items[at - 1];
      scores[at] = scores[at - 1];
    }
    items[at] = item;
    scores[at] = score;
  }
}

/** The {@link Leaders} of a list. */
export function best<Item>(
  items: readonly Item[],
  count: number,
  score: (item: Item) => number,
): Item[] {
  const leaders = new Leaders<Item>(count);
  for (const item of items) leaders.offer(item, score(item));
  return leaders.items;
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

/** The place of the entry that has gone longest without use, or an empty one. */
export function longestIdle(entries: readonly ({ lastUse: number } | undefined)[]): number {
  let place = 0;
  for (let k = 1; k < entries.length; k++) {
    if ((entries[k]?.lastUse ?? -1) < (entries[place]?.lastUse ?? -1)) place = k;
  }
  return place;
}
