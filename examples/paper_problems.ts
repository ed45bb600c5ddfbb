export { firstExample, secondExample } from "../lib/lab/mod.ts";
