/** Problems and helpers for the tests of searches that are spread over workers. */
import { assert, assertEquals } from "@std/assert";
import { pause, VALLEY } from "./http.ts";

/** The valley to a gap that takes the paper's bound some 20,000 iterations. */
export const LONG = { ...VALLEY, options: { relaxation: "shen-li", absoluteGap: 1e-7 } };

/** Whether a step stands for a worker's slice. */
export const isSlice = (step) => step.iteration > 1 && step.node === null;

/**
 * Reads a solve of a minimum to its end, and checks each step against the optimum. It reads slowly
 * until the first slice, so that the workers get their turn however long they take to start.
 */
export async function follow(solver, { optimum }, onSlice = () => {}) {
  let [slices, value, bound, iteration] = [0, Infinity, -Infinity, 0];
  for await (const step of solver) {
    assert(step.bound >= bound && step.bound <= optimum, `${bound}, then ${step.bound}`);
    assert(step.value <= value && step.value >= optimum - 1e-7, `${value}, then ${step.value}`);
    assert(step.iteration >= iteration);
    assertEquals(step.improved, step.value < value);
    ({ value, bound, iteration } = step);
    if (!isSlice(step)) await pause(20);
    else if (await onSlice(++slices, step) === "break") break;
  }
  assert(slices > 0, "no worker took part");
  return await solver;
}

/** A module, as a URL, whose default export is this expression. */
export const moduleOf = (code) =>
  `data:text/javascript,${encodeURIComponent(`export default ${code}`)}`;
