/** The client. It imports the model's checks, but nothing of the search. */
import type {
  Checkpoint,
  Iteration,
  ProblemBuilder,
  ProblemInput,
  SolveOptions,
  Solver,
  SolveResult,
} from "../../mod.ts";
import {
  type Model,
  modelOf,
  modelToJSON,
  noStatistics,
  readObject,
  readOptions,
  type Source,
  Stream,
  valueAt,
  variablesAt,
} from "../internal.ts";
import { readAnswer, type Step } from "./answer.ts";
import {
  JSON_TYPE,
  LIMIT_KEYS,
  NDJSON_TYPE,
  REQUEST_KEYS,
  type RequestOptions,
  splitOptions,
} from "./protocol.ts";

/** The options of {@link solveRemote}. */
export interface RemoteOptions extends RequestOptions, Pick<SolveOptions, "onProgress"> {
  /** Ends the solve as `"interrupted"`, with the last progress that arrived. */
  signal?: AbortSignal;
  /** More headers for the request, such as `authorization`. */
  headers?: HeadersInit;
  /** Sends the request in place of the global `fetch`: a service binding, or a handler itself. */
  fetch?: (request: Request) => Promise<Response>;
}

/**
 * Solves at a URL served by {@link createHandler}, and iterates and awaits like a local solve.
 * `checkpoint()` works once the result is in, if the option `checkpoint` asked for one.
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { ratioProblem } from "../../mod.ts";
 * import { createHandler, solveRemote } from "./mod.ts";
 *
 * const problem = ratioProblem().ratio([1, 0], 0, [0, 1], 0).ratio([0, 1], 0, [1, 0], 0).box(1, 9);
 * const options = { fetch: createHandler(), maxIterations: 50, checkpoint: true };
 *
 * let solver = solveRemote("http://localhost/", problem, options);
 * while ((await solver).status === "iteration_limit") {
 *   solver = solveRemote("http://localhost/", problem, { ...options, resume: solver.checkpoint() });
 * }
 * assertEquals((await solver).status, "optimal");
 * ```
 */
export function solveRemote(
  url: string | URL,
  problem: ProblemBuilder | ProblemInput,
  options: RemoteOptions = {},
): Solver {
  // Checked here as well, since JSON would turn a NaN bound into "no bound".
  const model = modelOf(problem);
  readObject(options, [...REQUEST_KEYS, "onProgress", "signal", "headers", "fetch"], "options");
  const { onProgress, signal, headers: _headers, fetch: _fetch, ...sent } = options;
  const { start } = readOptions({ ...splitOptions(sent)[1], onProgress, signal }, model);
  if (onProgress) sent.progress = true;

  // JSON has no typed arrays, and writes an infinite limit by leaving it out.
  if (start) sent.start = Array.from(start);
  for (const key of LIMIT_KEYS) if (sent[key] === Infinity) delete sent[key];
  const json = JSON.stringify(modelToJSON(model), sparseIfThin);
  const body = `{"problem":${json},"options":${JSON.stringify(sent)}}`;
  const source = new RemoteSource(url, body, model, options);
  return Object.assign(new Stream(source), { checkpoint: () => source.checkpoint() });
}

/** Below this share of non-zeros, a vector is shorter in the sparse form. */
const SPARSE_SHARE = 0.25;

function sparseIfThin(key: string, value: unknown): unknown {
  if (!["a", "c", "d"].includes(key) || !Array.isArray(value)) return value;
  const indices = [...value.keys()].filter((j) => value[j] !== 0);
  if (indices.length >= SPARSE_SHARE * value.length) return value;
  return { indices, values: indices.map((j) => value[j]) };
}

class RemoteSource implements Source {
  readonly #request: Request;
  readonly #model: Model;
  readonly #options: RemoteOptions;
  readonly #connection = new AbortController();
  #messages?: AsyncGenerator<Step, never>;
  #last?: Iteration;
  #checkpoint?: Checkpoint;

  constructor(url: string | URL, body: string, model: Model, options: RemoteOptions) {
    const headers = new Headers(options.headers);
    headers.set("content-type", JSON_TYPE);
    headers.set("accept", NDJSON_TYPE);
    const { signal } = this.#connection;
    this.#request = new Request(url, { method: "POST", headers, body, signal });
    this.#model = model;
    this.#options = { ...options };
  }

  readonly interrupt = (): void => this.#connection.abort();

  async advance(): Promise<Iteration | SolveResult> {
    const { signal } = this.#options;
    if (signal?.aborted) this.interrupt();
    else signal?.addEventListener("abort", this.interrupt);
    try {
      const value = await this.#nextStep();
      if (value.event === "iteration") {
        return this.#last = { x: this.#last?.x ?? null, node: null, ...value.data };
      }
      const { checkpoint, ...solution } = value.data;
      this.#checkpoint = checkpoint;
      await this.#close();
      // A server of the first release sends neither.
      const { variables = this.#variablesAt(solution.x), statistics = noStatistics() } = solution;
      return { ...solution, variables, statistics } as SolveResult;
    } catch (error) {
      const interrupted = this.#connection.signal.aborted;
      await this.#close();
      if (interrupted) return this.#bestSoFar();
      throw error;
    }
  }

  checkpoint(): Checkpoint {
    if (this.#checkpoint) return this.#checkpoint;
    throw new TypeError(
      "No checkpoint has arrived. Pass { checkpoint: true }, and await the server's result first.",
    );
  }

  /** The next iteration or the result. The progress before it goes to `onProgress`. */
  async #nextStep(): Promise<Exclude<Step, { event: "progress" }>> {
    const { onProgress, fetch: send = fetch } = this.#options;
    for (;;) {
      this.#connection.signal.throwIfAborted();
      const { value } = await (this.#messages ??= readAnswer(this.#request, send)).next();
      if (value.event !== "progress") return value;
      onProgress?.(value.data);
    }
  }

  async #close(): Promise<void> {
    await this.#messages?.return(undefined as never);
    this.#options.signal?.removeEventListener("abort", this.interrupt);
  }

  #bestSoFar(): SolveResult {
    const { value = null, bound = null, gap = null, x = null } = this.#last ?? {};
    const { iteration: iterations = 0, elapsedMs = 0 } = this.#last ?? {};
    const point = x && Float64Array.from(x);
    const ratios = point &&
      this.#model.ratios.map(({ numerator, denominator }) =>
        valueAt(numerator, point) / valueAt(denominator, point)
      );
    return {
      status: "interrupted",
      value,
      bound,
      gap,
      x,
      ratios,
      variables: this.#variablesAt(x),
      iterations,
      statistics: noStatistics(),
      elapsedMs,
    };
  }

  #variablesAt(x: number[] | null): Record<string, number> | null {
    return x && variablesAt(this.#model, x);
  }
}
