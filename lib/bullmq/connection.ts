/** The way to Redis. No other file names the two optional packages. */
import { Redis, type RedisOptions } from "npm:ioredis@6.2.0";
import { invalid, shown } from "../internal.ts";
import { QueueError } from "./error.ts";

export { Queue, QueueEvents, Worker } from "npm:bullmq@6.7.12";
export type { Redis };

export const DEFAULT_QUEUE = "ratiosum";
const CONNECT_MS = 3000;
const RECONNECT_MS = 500;

/** The server's host and port, which a message may show: the URL may hold a password. */
export function addressOf(url: string | URL): string {
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  if (parsed?.host && /^rediss?:$/.test(parsed.protocol)) return parsed.host;
  throw invalid("url", "expected the form redis://[user:password@]host[:port][/db], or rediss://.");
}

export function readQueueName(name: unknown, path: string): string {
  if (typeof name === "string" && /^[^\s:]+$/.test(name)) return name;
  throw invalid(path, `expected a name without spaces or colons, but got ${shown(name)}.`);
}

/** Connects, or fails at the first fault. Once connected, a client reconnects for ever. */
export async function connect(url: string | URL): Promise<Redis> {
  const address = addressOf(url);
  const options: RedisOptions = {
    maxRetriesPerRequest: null,
    retryStrategy: () => RECONNECT_MS,
    disconnectTimeout: 0,
  };
  const redis = new Redis(String(url), options);
  let timer;
  try {
    await new Promise((resolve, reject) => {
      timer = setTimeout(reject, CONNECT_MS, new Error(`no answer in ${CONNECT_MS / 1000} s`));
      redis.once("ready", resolve).on("error", reject);
    });
    return redis;
  } catch (cause) {
    redis.disconnect();
    const { message, code } = Object(cause);
    throw new QueueError(`Cannot reach Redis at ${address}: ${message || code}`, { cause });
  } finally {
    clearTimeout(timer);
  }
}
