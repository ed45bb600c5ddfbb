/** The `count` items with the highest scores, highest first, without sorting all the others. */
export function best<Item>(
  items: readonly Item[],
  count: number,
  score: (item: Item) => number,
): Item[] {
  const chosen: Item[] = [];
  const scores: number[] = [];
  for (const item of items) {
    const own = score(item);
    if (chosen.length === count && !(own > scores[count - 1])) continue;
    let at = Math.min(chosen.length, count - 1);
    for (; at > 0 && scores[at - 1] < own; at--) {
      chosen[at] = chosen[at - 1];
      scores[at] = scores[at - 1];
    }
    chosen[at] = item;
    scores[at] = own;
  }
  return chosen;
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
