/** Time: when the event loop has a turn, and when progress is reported. */

const { setImmediate } = globalThis as { setImmediate?: (callback: () => void) => unknown };

/** A timer costs milliseconds, where `setImmediate` costs microseconds. */
const MS_PER_TURN = setImmediate ? 8 : 30;
/** Some platforms stop the clock during computation, so turns also come by work done. */
const WORK_PER_TURN = 4e7;
/** What work counts as, in time, where the clock has stood still. */
const WORK_PER_MS = 2e5;
/** Deno seldom polls its sockets between immediates, so one turn in this many is a timer. */
const TURNS_PER_TIMER = 6;
const MS_PER_REPORT = 100;

export class Clock {
  /** Milliseconds from the first reading to the latest. */
  elapsedMs: number = 0;
  #start?: number;
  #turns = 0;
  #turnMs = 0;
  #turnWork = 0;
  #reportMs = -Infinity;

  read(): number {
    const now = performance.now();
    return this.elapsedMs = now - (this.#start ??= now);
  }

  /** Milliseconds from the latest reading until progress is due; 0 or less if it is. */
  get untilReportMs(): number {
    return this.#reportMs + MS_PER_REPORT - this.elapsedMs;
  }

  noteReport(): void {
    this.#reportMs = this.elapsedMs;
  }

  /** Whether the event loop should have a turn, as of the latest reading. */
  isTurnDue(work: number): boolean {
    return this.elapsedMs - this.#turnMs > MS_PER_TURN || work - this.#turnWork > WORK_PER_TURN;
  }

  /** Lets timers and I/O run. A microtask would not: a server could send nothing meanwhile. */
  async turn(work: number): Promise<void> {
    if (this.elapsedMs === this.#turnMs) this.#start! -= (work - this.#turnWork) / WORK_PER_MS;
    const wait = ++this.#turns % TURNS_PER_TIMER === 0 ? setTimeout : setImmediate ?? setTimeout;
    await new Promise<void>((resolve) => wait(resolve));
    this.#turnMs = this.read();
    this.#turnWork = work;
  }
}
