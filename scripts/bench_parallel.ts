/**
 * One thread against two workers, and the cost of a slice: the figures of docs/parallel.md.
 * Usage: deno task bench:parallel [family-ratios-rows-variables-seed]. Needs `redis-server`.
 */
import { cpus } from "node:os";
import process from "node:process";
import { duration, figure } from "../lib/lab/format.ts";
import { solveInParallel, type SpreadOptions } from "../lib/parallel/mod.ts";
import { type Problem, ratioProblem, type Solution, type Solver } from "../mod.ts";
import { tableHead, tableRow } from "./bench/format.ts";
import { ask } from "./bench/process.ts";
import { startRedis, startWorker } from "./cluster.ts";
import { generated, times } from "../lib/lab/mod.ts";

const DEFAULT_PROBLEM = "wide-12-50-500-3";
const TIME_LIMIT_MS = 60_000;
/** The three forms take turns, and each shows its median solve. */
const ROUNDS = 3;
const SHORT_MS = 3000;
/** Nearly no work: each slice divides one box of 4/x + x. */
const BARE: Task = {
  problem: ratioProblem().ratio([0], 4, [1], 0).linear([1]).box(1, 6).toJSON(),
  options: { relaxation: "shen-li", absoluteGap: 0, sliceMs: 0, timeLimitMs: SHORT_MS },
};

interface Task {
  problem: Problem;
  options: SpreadOptions;
  /** That of Redis, to solve on its queue. */
  url?: string;
}

interface Outcome extends Solution {
  slices: number;
  /** From the first slice to the last, per slice: the time, and that of the calling thread's core. */
  sliceSeconds: number;
  coordinatorSeconds: number;
}

function threadSeconds(): number {
  const { user, system } = process.threadCpuUsage();
  return (user + system) / 1e6;
}

async function timed(solver: Solver): Promise<Outcome> {
  const marks: [number, number][] = [];
  for await (const { iteration, node, elapsedMs } of solver) {
    if (iteration > 1 && !node) marks.push([elapsedMs / 1000, threadSeconds()]);
  }
  const slices = marks.length;
  const mean = (k: number): number => (marks.at(-1)?.[k]! - marks[0]?.[k]) / (slices - 1);
  return { ...await solver, slices, sliceSeconds: mean(0), coordinatorSeconds: mean(1) };
}

async function perform({ problem, options, url }: Task): Promise<Outcome> {
  if (!options.workers) return await timed(ratioProblem(problem).solve(options));
  if (!url) return await timed(solveInParallel(problem, options));
  await using queue = await (await import("../lib/bullmq/mod.ts")).connectQueue(url);
  return await timed(queue.solve(problem, options));
}

/** Every solve has new processes, so that each pays for its own compilation. */
function inNewProcess(task: Task): Promise<Outcome> {
  const args = ["run", "-A", import.meta.filename!, "--perform"];
  return ask<Outcome>(Deno.execPath(), args, JSON.stringify(task));
}

function onThreads({ problem, options }: Task, workers: number): Promise<Outcome> {
  return inNewProcess({ problem, options: { ...options, workers } });
}

async function onQueue({ problem, options }: Task, workers: number): Promise<Outcome> {
  await using stack = new AsyncDisposableStack();
  const { url } = stack.use(await startRedis());
  await Promise.all(times(workers, async () => stack.use(await startWorker(url))));
  return await inNewProcess({ problem, options: { ...options, workers }, url });
}

/** How much more two unrelated solves get done than one: 2 only if the cores share nothing. */
async function ceiling(task: Task): Promise<number> {
  const alone = await inNewProcess({ ...task, options: { timeLimitMs: SHORT_MS } });
  const same = { ...task, options: { maxIterations: alone.iterations } };
  const [first, second] = await Promise.all([inNewProcess(same), inNewProcess(same)]);
  return alone.elapsedMs / first.elapsedMs + alone.elapsedMs / second.elapsedMs;
}

function medianOf(outcomes: Outcome[]): Outcome {
  return outcomes.toSorted((a, b) => a.elapsedMs - b.elapsedMs)[outcomes.length >> 1];
}

async function compare(name: string): Promise<void> {
  const task = { problem: generated(name), options: { timeLimitMs: TIME_LIMIT_MS } };
  const rounds: Outcome[][] = [];
  while (rounds.length < ROUNDS) {
    rounds.push([await inNewProcess(task), await onThreads(task, 2), await onQueue(task, 2)]);
  }
  const [alone, ...spread] = times(3, (form) => medianOf(rounds.map((round) => round[form])));
  const bares = [await onThreads(BARE, 1), await onQueue(BARE, 1)];

  const all = [alone, ...spread];
  const row = (title: string, cells: string[]): void =>
    console.log(tableRow([title, ...cells.length < all.length ? ["–"] : [], ...cells]));
  const known = (seconds: number | null): string => seconds === null ? "–" : duration(seconds);
  console.log(`${cpus().length} cores, ${cpus()[0].model}, Deno ${Deno.version.deno}\n`);
  console.log(tableHead([`\`${name}\``, "One thread", "Two threads", "Two queue workers"]));
  row("Time", all.map(({ elapsedMs }) => duration(elapsedMs / 1000)));
  row("Speed-up", spread.map(({ elapsedMs }) => `${figure(alone.elapsedMs / elapsedMs)}×`));
  row("Optimum", all.map((one) => one.status === "optimal" ? one.value!.toFixed(6) : one.status));
  row("Iterations", all.map(({ iterations }) => iterations.toLocaleString("en-US")));
  row("Slices", spread.map(({ slices }) => slices.toLocaleString("en-US")));
  row("A slice with no work in it", bares.map(({ sliceSeconds }) => known(sliceSeconds)));
  row("Coordinator's time per slice", spread.map((one) => known(one.coordinatorSeconds)));
  for (const workers of [16, 64]) {
    const load = ({ coordinatorSeconds, sliceSeconds }: Outcome): string =>
      sliceSeconds ? `${figure(100 * coordinatorSeconds / sliceSeconds * workers / 2)}%` : "–";
    row(`Its load at ${workers} workers (estimate)`, spread.map(load));
  }
  console.log(
    `\nTwo unrelated solves at once gain ${figure(await ceiling(task))}× on this machine.`,
  );

  const agrees = ({ status, value }: Outcome): boolean =>
    status === "optimal" && Math.abs(value! - alone.value!) <= 2e-6 * Math.max(1, Math.abs(value!));
  if (!rounds.flat().every(agrees)) {
    console.error("The solves did not all prove the same optimum.");
    Deno.exitCode = 1;
  } else if (alone.elapsedMs < 10_000) {
    console.error(
      "One thread took under 10 s, so starting up weighs heavily. Name a harder problem.",
    );
  }
}

const [name = DEFAULT_PROBLEM] = Deno.args.filter((arg) => arg !== "--");
if (name !== "--perform") await compare(name);
else console.log(JSON.stringify(await perform(await new Response(Deno.stdin.readable).json())));
