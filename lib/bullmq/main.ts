/** Starts the worker's command, or says which optional peers it lacks. */
import process from "node:process";

try {
  await import("./command.ts");
} catch (error) {
  const { code, message } = error as { code?: string; message: string };
  if (code !== "ERR_MODULE_NOT_FOUND" || !/'(bullmq|ioredis)'/.test(message)) throw error;
  console.error("The worker needs two more packages. Run: npm install bullmq ioredis");
  process.exitCode = 1;
}
