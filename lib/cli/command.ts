import process from "node:process";
import { pathToFileURL } from "node:url";
import { RatioError, ratioProblem, type Solver } from "../../mod.ts";
import { pluginsFrom } from "../internal.ts";
import { solveInParallel } from "../parallel/mod.ts";
import { type Arguments, HELP, readArguments, VERSION } from "./arguments.ts";
import { CheckpointFile } from "./checkpoint_file.ts";
import { loadPlugins, readCheckpoint, readModel } from "./input.ts";
import { Log } from "./log.ts";
import { EXIT_CODES, exitCodeOf } from "./outcome.ts";
import { errorAsJson, solutionAsJson, solutionAsText } from "./report.ts";
import { processTerminal, type Terminal } from "./terminal.ts";

/**
 * Runs the command with these arguments, and gives its exit code. It never ends the process.
 *
 * @param args What would follow the command's name, such as `["farm.lp", "--json"]`.
 * @param terminal Default: the process's own streams, with Ctrl-C to interrupt.
 */
export async function runCommand(
  args: readonly string[],
  terminal: Terminal = processTerminal(),
): Promise<number> {
  try {
    const parsed = readArguments(args);
    if (!parsed.help && !parsed.version) return await solveModel(parsed, terminal);
    terminal.write(parsed.help ? HELP : `${VERSION}\n`);
    return 0;
  } catch (error) {
    if (!(error instanceof RatioError)) throw error;
    error.message = error.message.replace(/^options\.resume\b/, "--resume");
    if (args.includes("--json")) terminal.write(errorAsJson(error));
    terminal.log(`${error.message}\n`);
    return exitCodeOf(error);
  }
}

export async function runAsProcess(): Promise<void> {
  process.exitCode = await runCommand(process.argv.slice(2));
}

async function solveModel(args: Arguments, terminal: Terminal): Promise<number> {
  const resume = args.resume === undefined ? undefined : await readCheckpoint(args.resume);
  const file = args.checkpoint ? new CheckpointFile(args.checkpoint, args.resume) : undefined;
  const problem = await readModel(args, terminal);
  const { workers = 1, plugins: paths } = args, rules = args.rule ? [args.rule] : [];
  const plugins = [...await Promise.all(paths.map(loadPlugins)), await pluginsFrom(rules)].flat();
  const sources = [...paths.map((path) => pathToFileURL(path)), ...rules];

  const stop = new AbortController();
  const log = new Log(args.quiet ? () => {} : (text) => terminal.log(text));
  const onProgress = log.hear.bind(log);
  const options = { ...args.options, resume, onProgress, signal: stop.signal };
  const solver = workers > 1
    ? solveInParallel(problem, { ...options, workers, plugins: sources })
    : ratioProblem(problem).solve({ ...options, plugins });
  const stopListening = terminal.onInterrupt?.(() => stop.abort());
  try {
    for await (const step of solver) {
      log.note(step);
      if (file?.isDue) trySaving(file, solver, terminal);
    }
    const solution = await solver;
    log.close();
    const saved = !file || trySaving(file, solver, terminal);
    const names = Array.isArray(problem.variables) ? problem.variables : undefined;
    terminal.write((args.json ? solutionAsJson : solutionAsText)(solution, names));
    return EXIT_CODES[saved ? solution.status : "error"];
  } finally {
    stopListening?.();
  }
}

/** A checkpoint that cannot be written is reported, but costs neither the search nor its result. */
function trySaving(file: CheckpointFile, solver: Solver, terminal: Terminal): boolean {
  try {
    file.save(solver);
    return true;
  } catch (error) {
    terminal.log(`${(error as Error).message}\n`);
    return false;
  }
}
