/** The paper's two examples, re-exported from the lab for programs that import them from here. */
export { firstExample, secondExample } from "../lib/lab/mod.ts";
