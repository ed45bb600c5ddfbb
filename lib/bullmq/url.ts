/** Reads a URL of Redis. No error quotes it: in a mistyped URL, any part may be the password. */
import type { RatioError } from "../../mod.ts";
import { invalid } from "../internal.ts";

/** Where and how to connect, under the names that ioredis uses. */
export interface Settings {
  host: string;
  port: number;
  db: number;
  tls?: Record<string, never>;
  username?: string;
  password?: string;
  connectionName?: string;
  family?: number;
  protocol?: 2 | 3;
}

const FORM = "redis://[user:password@]host[:port][/db], or rediss://";
const PARTS = /^(rediss?):\/\/(?:([^/?#]*)@)?([^/?#]*)([^?#]*)(?:\?([^#]*))?(#.*)?$/is;
const HOST_AND_PORT = /^(\[[\da-f:.]+\]|[^\s:[\]\\]+)(?::([^:]*))?$/i;
const ESCAPING = "In a user or a password, write / as %2F, ? as %3F and # as %23.";
const DEFAULT_PORT = 6379;
const LAST_PORT = 65_535;
const LAST_DATABASE = 2 ** 31 - 1;

/** The query's options that are read here, each with its values if they are few. */
const OPTIONS = new Map<string, string[] | null>([
  ["db", null],
  ["username", null],
  ["password", null],
  ["connectionName", null],
  ["family", ["0", "4", "6"]],
  ["protocol", ["2", "3"]],
  ["tls", ["true", "1"]],
  ["ssl", ["true", "1", "false", "0"]],
]);

/** The settings, and the server's host and port, which a message may show. */
export function readRedisUrl(url: string | URL): { address: string; settings: Settings } {
  const text = String(url).trim();
  const parts = PARTS.exec(text);
  if (!parts) throw fault(`expected the form ${FORM}.`);
  const [, scheme, login = "", authority, path, query = "", fragment] = parts;
  if (/\p{Cc}/u.test(text)) throw fault("has a line break, a tab or another control character.");
  if (path.includes("@")) throw fault(`has a / before its last @. ${ESCAPING}`);
  if (fragment?.includes("@")) throw fault(`has a # before its last @. ${ESCAPING}`);

  const options = readQuery(query);
  const [hostname, port] = readAuthority(authority);
  const db = path.slice(1) || (options.db ?? "0");
  const settings: Settings = {
    ...Object.fromEntries(Object.entries(options).filter(([name]) => !OPTIONS.has(name))),
    host: hostname.replace(/[[\]]/g, ""),
    port,
    db: readInteger(db, "database", 0, LAST_DATABASE),
  };
  const [user, ...rest] = login.split(":").map(unescaped);
  const username = user || options.username;
  const password = rest.join(":") || options.password;
  if (username) settings.username = username;
  if (password) settings.password = password;
  if (scheme.toLowerCase() === "rediss" || options.tls || /true|1/.test(options.ssl ?? "")) {
    settings.tls = {};
  }
  if (options.connectionName) settings.connectionName = options.connectionName;
  if (options.family) settings.family = Number(options.family);
  if (options.protocol) settings.protocol = options.protocol === "2" ? 2 : 3;
  return { address: `${hostname}:${port}`, settings };
}

function readAuthority(authority: string): [hostname: string, port: number] {
  const [, host, port] = HOST_AND_PORT.exec(authority) ?? [];
  // Only under a scheme of the web does `URL` check a host, and turn its name into ASCII.
  if (!host || !URL.canParse(`http://${host}`)) {
    throw fault("the host must be a name, an IPv4 address, or an IPv6 address in brackets.");
  }
  const { hostname } = new URL(`http://${host}`);
  return [hostname, port ? readInteger(port, "port", 1, LAST_PORT) : DEFAULT_PORT];
}

/** Any other option goes to ioredis as it is. */
function readQuery(query: string): Partial<Record<string, string>> {
  const options: Record<string, string> = {};
  for (const [name, value] of new URLSearchParams(query)) {
    const values = OPTIONS.get(name);
    if (values === undefined && `${name}${value}`.includes("@")) {
      throw fault(`has a ? before its last @. ${ESCAPING}`);
    }
    if (values !== undefined && name in options) {
      throw fault(`the option ${name} appears twice. Keep one.`);
    }
    if (values && !values.includes(value)) {
      throw fault(`the option ${name} must be ${values.join(" or ")}.`);
    }
    options[name] = value;
  }
  return options;
}

function readInteger(text: string, what: string, least: number, most: number): number {
  const value = Number(text);
  if (/^\d+$/.test(text) && value >= least && value <= most) return value;
  throw fault(`the ${what} must be an integer from ${least} to ${most}.`);
}

/** A `%` that starts no escape of UTF-8 stands for itself. */
function unescaped(text: string): string {
  return text.replace(/%[0-7][\da-f]|%[c-f][\da-f](?:%[89ab][\da-f])+/gi, (escape) => {
    try {
      return decodeURIComponent(escape);
    } catch {
      return escape;
    }
  });
}

function fault(message: string): RatioError {
  return invalid("url", message);
}
