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
