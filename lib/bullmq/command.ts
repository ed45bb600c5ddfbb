/** The worker's command. */
import process from "node:process";
import { pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import { RatioError } from "../../mod.ts";
import { pluginsFrom, shown, UsageError } from "../internal.ts";
import { connect, DEFAULT_QUEUE, readQueueName } from "./connection.ts";
import { QueueError } from "./error.ts";
import { Service, type ServiceOptions } from "./service.ts";
import { readRedisUrl } from "./url.ts";

const HELP = `Usage: ratiosum-worker [OPTIONS] [URL]

Searches slices from a BullMQ queue on one core, until Ctrl-C or SIGTERM. URL is
that of Redis, such as redis://127.0.0.1:6379; without it, REDIS_URL is read.

  --queue NAME          the queue to serve (${DEFAULT_QUEUE})
  --plugin FILE         a module whose default export is a plugin; may be repeated
  --branching RULE      omega (default), bisection, strong or pseudocost
  --stall-time SECONDS  a slice whose worker is silent this long goes to another (10)
  --help                print this help`;

const RULES = ["omega", "bisection", "strong", "pseudocost"];

const OPTIONS = {
  "queue": { type: "string", default: DEFAULT_QUEUE },
  "plugin": { type: "string", multiple: true },
  "branching": { type: "string", default: "omega" },
  "stall-time": { type: "string", default: "10" },
  "help": { type: "boolean", short: "h" },
} as const;

/** Undefined asks for the help. */
function readArguments(args: string[]): [url: string, ServiceOptions] | undefined {
  try {
    const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
    if (values.help) return undefined;
    // The messages below quote an option's value, which must not be a URL with its password.
    for (const [name, value] of Object.entries(values)) {
      if (/rediss?:\/\//i.test(`${value}`)) {
        throw new Error(`--${name} needs a value before the URL.`);
      }
    }
    const [url = process.env.REDIS_URL, ...others] = positionals;
    if (!url || others.length > 0) throw new Error("Give one URL of Redis, or set REDIS_URL.");
    readRedisUrl(url);
    const { branching, plugin = [], "stall-time": stall } = values;
    if (!RULES.includes(branching)) {
      throw new Error(`--branching takes one of ${RULES.join(", ")}, not ${shown(branching)}.`);
    }
    const stallMs = Math.round(1000 * Number(stall));
    if (!(stallMs >= 100 && stallMs <= 86_400_000)) {
      throw new Error(`--stall-time takes seconds from 0.1 to 86400, not ${shown(stall)}.`);
    }
    const queue = readQueueName(values.queue, "--queue");
    const plugins = [...plugin.map((path) => pathToFileURL(path).href), branching];
    return [url, { queue, plugins, stallMs, log: console.error }];
  } catch (error) {
    throw new UsageError((error as Error).message.replace(/(\. To specify .*|\.)?$/s, "."));
  }
}

async function serve(url: string, options: ServiceOptions): Promise<void> {
  await pluginsFrom(options.plugins);
  const service = new Service(await connect(url), options);
  await service.ready();
  // A second signal ends the process at once.
  const stop = (): void => {
    process.off("SIGINT", stop).off("SIGTERM", stop);
    service.close().finally(() => process.exit());
  };
  process.on("SIGINT", stop).on("SIGTERM", stop);
  console.error(`Serving the queue "${options.queue}" at ${readRedisUrl(url).address}.`);
}

try {
  // `deno task worker -- …` passes the dashes on.
  const given = readArguments(process.argv.slice(process.argv[2] === "--" ? 3 : 2));
  if (given) await serve(...given);
  else console.log(HELP);
} catch (error) {
  if (!(error instanceof RatioError || error instanceof QueueError)) throw error;
  console.error(error.message);
  process.exitCode = error instanceof UsageError ? 2 : 1;
}
