import type { SearchTree, TreeNode } from "./tree.ts";

const short = (value: number): string => String(Number(value.toPrecision(6)));

/**
 * A tree in Graphviz's DOT language. A box shows its bound, and the iteration that cut it; an edge
 * shows the coordinate and the side of the cut. Leaves are dashed.
 */
export function formatDot({ nodes }: SearchTree): string {
  const lines = nodes.flatMap((node, k) => {
    const { id, parent, bound, iteration } = node;
    const shown = bound === null ? "∞" : short(bound);
    const look = iteration === null
      ? `label="${shown}", style=dashed`
      : `label="#${iteration}\\n${shown}"`;
    const box = `n${id} [${look}];`;
    return parent === null
      ? [box]
      : [box, edge(nodes[parent], node, nodes[k - 1].parent !== parent)];
  });
  return `digraph search {\n  ${["node [shape=box];", ...lines].join("\n  ")}\n}\n`;
}

function edge({ id, split }: TreeNode, child: TreeNode, isBelow: boolean): string {
  const label = `[${split!.index}] ${isBelow ? "≤" : ">"} ${short(split!.at)}`;
  return `n${id} -> n${child.id} [label="${label}"];`;
}
