import * as fs from "node:fs";
import type { Solver } from "../../mod.ts";
import { fileError } from "./outcome.ts";

const INTERVAL_MS = 10_000;
/** Saving may take up to one part in this many of the time. */
const WORK_PER_SAVE = 20;

/** The file that `--checkpoint` names. At every moment it is absent or a whole checkpoint. */
export class CheckpointFile {
  readonly #name: string;
  readonly #path: string;
  #dueAt = performance.now() + INTERVAL_MS;

  /**
   * Checks, before any work is done, that the file can be written and that nothing would be lost:
   * the only file with content that may be replaced is the one that the search resumes from.
   */
  constructor(name: string, resumed?: string) {
    this.#name = name;
    try {
      const stats = fs.statSync(name, { throwIfNoEntry: false });
      if (/[\\/]$/.test(name) || (stats && !stats.isFile())) throw new Error("it is not a file");
      this.#path = stats ? fs.realpathSync(name) : name;
      if (stats?.size && (resumed === undefined || fs.realpathSync(resumed) !== this.#path)) {
        const remedy = "Choose another name, or add --resume if it is this model's checkpoint";
        throw new Error(`that would replace an existing file. ${remedy}`);
      }
      this.#withDraft("", () => {});
    } catch (cause) {
      throw fileError(`write the checkpoint ${name}`, cause);
    }
  }

  get isDue(): boolean {
    return performance.now() >= this.#dueAt;
  }

  save(solver: Pick<Solver, "checkpoint">): void {
    const start = performance.now();
    try {
      const text = `${JSON.stringify(solver.checkpoint())}\n`;
      this.#withDraft(text, (draft) => fs.renameSync(draft, this.#path));
    } catch (cause) {
      throw fileError(`write the checkpoint ${this.#name}`, cause);
    } finally {
      const end = performance.now();
      this.#dueAt = end + Math.max(INTERVAL_MS, WORK_PER_SAVE * (end - start));
    }
  }

  /** Writes a new file beside the checkpoint through to the disk, and leaves none behind. */
  #withDraft(text: string, use: (draft: string) => void): void {
    const draft = `${this.#path}.${crypto.randomUUID().slice(0, 8)}.tmp`;
    const file = fs.openSync(draft, "wx");
    try {
      try {
        fs.writeFileSync(file, text);
        fs.fsyncSync(file);
      } finally {
        fs.closeSync(file);
      }
      use(draft);
    } finally {
      fs.rmSync(draft, { force: true });
    }
  }
}
