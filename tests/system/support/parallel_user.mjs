/** A user's function, for Node and for a page: solves on two workers, and counts their slices. */
export async function solveOnWorkers(solveInParallel, { problem, options }) {
  const plugins = ["data:text/javascript,export default { name: 'idle', branch() {} }"];
  const solver = solveInParallel(problem, { ...options, workers: 2, plugins });
  let slices = 0;
  for await (const { iteration, node } of solver) {
    if (iteration > 1 && !node) slices++;
    // A slow reader gives the workers their turn, however long they take to start.
    else await new Promise((resolve) => setTimeout(resolve, 20));
  }
  return { ...await solver, slices };
}
