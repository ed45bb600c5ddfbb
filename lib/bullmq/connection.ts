/** The way to Redis. No other file names the two optional packages. */
import { Redis, type RedisOptions } from "npm:ioredis@6.2.0";
import { invalid, shown } from "../internal.ts";
import { QueueError } from "./error.ts";
import { readRedisUrl } from "./url.ts";

export { Queue, QueueEvents, Worker } from "npm:bullmq@6.7.12";
export type { Redis };

export const DEFAULT_QUEUE = "ratiosum";
const CONNECT_MS = 3000;
const RECONNECT_MS = 500;

export function readQueueName(name: unknown, path: string): string {
  if (typeof name === "string" && /^[^\s:]+$/.test(name)) return name;
  throw invalid(path, `expected a name without spaces or colons, but got ${shown(name)}.`);
}

/** Connects, or fails at the first fault. Once connected, a client reconnects for ever. */
export async function connect(url: string | URL): Promise<Redis> {
  const { address, settings } = readRedisUrl(url);
  const options: RedisOptions = {
    ...settings,
    maxRetriesPerRequest: null,
    retryStrategy: () => RECONNECT_MS,
    disconnectTimeout: 0,
  };
  const redis = new Redis(options).on("error", hideArguments);
  let timer;
  let mode;
  try {
    mode = await new Promise<string>((resolve, reject) => {
      timer = setTimeout(reject, CONNECT_MS, new Error(`no answer in ${CONNECT_MS / 1000} s`));
      redis.once("ready", () => resolve(modeOf(redis))).on("error", reject);
    });
  } catch (cause) {
    redis.disconnect();
    const { message, code, command } = Object(cause);
    if (/cluster mode/.test(message)) throw unsupported(address, "cluster");
    const fault = command?.name === "select"
      ? `Redis at ${address} refuses database ${settings.db}`
      : `Cannot reach Redis at ${address}`;
    throw new QueueError(`${fault}: ${message || code}`, { cause });
  } finally {
    clearTimeout(timer);
  }
  if (mode !== "cluster" && mode !== "sentinel") return redis;
  redis.disconnect();
  throw unsupported(address, mode);
}

/** A server that will not tell is taken for a single one. */
async function modeOf(redis: Redis): Promise<string> {
  const info = await redis.info("server").catch(() => "");
  return /^(?:redis|server)_mode:(\w+)/m.exec(info)?.[1] ?? "standalone";
}

function unsupported(address: string, mode: "cluster" | "sentinel"): QueueError {
  const [what, remedy] = mode === "cluster"
    ? ["a node of a Redis Cluster", 'Use a server with "cluster-enabled no".']
    : ["a Redis Sentinel", "Give the URL of its master."];
  return new QueueError(`The server at ${address} is ${what}, which is not supported. ${remedy}`);
}

/** A refused command's error carries its arguments, and those of a login hold the password. */
function hideArguments(error: Error & { command?: { name: string } }): void {
  if (!error.command) return;
  error.command = { name: error.command.name };
  const quoted = /, with args beginning with.*/;
  error.message = error.message.replace(quoted, "");
  error.stack = error.stack?.replace(quoted, "");
}
