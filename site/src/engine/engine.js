/**
 * The page's one door to Python. It owns the worker, hands it one job at a time, and replaces it
 * when it crashes or will not let go of abandoned work.
 */

import { Connection } from "./connection.js";
import { rehearse } from "./rehearsal.js";

/** @typedef {import("../types.js").Report} Report */
/** @typedef {import("../types.js").Request} Request */

/**
 * @typedef {object} Status
 * @property {"loading" | "ready" | "failed" | "unsupported"} state
 * @property {number} progress from 0 to 1
 * @property {string} text
 */

/**
 * @typedef {object} Job
 * @property {{kind: string}} content the message for `bridge.py`
 * @property {Uint8Array} [bytes]
 * @property {AbortSignal} [signal]
 * @property {(reply: any) => void} resolve
 * @property {(error: unknown) => void} reject
 */

// About twice what a restart from the snapshot costs.
const GRACE_MS = 1000;
const IDLE_MS = 400;
const RETRY_MS = [1000, 5000, 15_000, 60_000];

const UNSUPPORTED =
  "This browser cannot run the statistics engine, which needs WebAssembly as in a current " +
  "Chrome, Edge, Firefox or Safari. Update the browser, or open this page in another.";
const FAILED =
  "The statistics engine could not be loaded. Check the connection; it will try again.";
const CRASHED = "The statistics engine stopped unexpectedly, and has been restarted.";
const OFFLINE = "This needs a part of the engine that is not stored yet. Go online and try again.";

class Engine {
  /** @type {Status} */
  status = { state: "loading", progress: 0, text: "" };
  /** For tests and benchmarks: what Python started from, and its memory in bytes. */
  facts = { origin: "", memory: 0 };

  /** @type {Set<(status: Status) => void>} */
  #listeners = new Set();
  /** @type {Connection | undefined} */
  #connection;
  /** @type {Job[]} */
  #waiting = [];
  /** @type {Job | undefined} */
  #running;
  /** Whichever is due next: a retry, the end of a grace period, or warming up. */
  #timer = 0;
  #failures = 0;
  #isWarm = false;
  #mayWarm = true;
  /** @type {Promise<unknown> | undefined} */
  #rehearsal;
  #runs = 0;
  #settle = () => {};

  /** Resolves once the engine has downloaded and stored all it wants, or has proved unable to run. */
  settled = new Promise((resolve) => {
    this.#settle = () => resolve(undefined);
  });

  constructor() {
    addEventListener("online", () => this.status.state === "failed" && this.restart());
    this.restart();
  }

  /** @param {(status: Status) => void} listener @returns {() => void} what unsubscribes it */
  subscribe(listener) {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  /**
   * @param {Request} request
   * @param {{signal?: AbortSignal, onReport?: (report: Report) => void}} [options]
   *   `onReport` gets every snapshot of the growing report, and none after an abort.
   * @returns {Promise<Report>}
   */
  async analyse(request, { signal, onReport } = {}) {
    const run = ++this.#runs;
    try {
      for (let seen = 0; ; seen++) {
        const report = await this.#ask({ kind: "step", run, request, seen }, { signal });
        signal?.throwIfAborted();
        onReport?.(report);
        if (report.pending === null) return report;
      }
    } catch (error) {
      this.#ask({ kind: "drop", run }).catch(() => {});
      throw error;
    }
  }

  /**
   * Runs `tablestats.editing.<name>(**args, data=bytes)`.
   * @param {string} name
   * @param {object} args
   * @param {Uint8Array} [bytes]
   */
  call(name, args, bytes) {
    return this.#ask({ kind: "call", name, args }, { bytes });
  }

  /** Replace the worker. Work that is still wanted carries on in the new one. */
  restart() {
    const interrupted = this.#disconnect();
    if (interrupted && !interrupted.signal?.aborted) this.#waiting.unshift(interrupted);
    if (!("WebAssembly" in window && "Worker" in window && "DecompressionStream" in window)) {
      return this.#giveUp();
    }
    const fresh = this.#failures > 0;
    this.#connection = new Connection({ fresh }, (message) => this.#receive(message));
    this.#publish({ state: "loading", progress: 0, text: "Loading the statistics engine…" });
  }

  /**
   * @param {{kind: string, [argument: string]: unknown}} content
   * @param {{signal?: AbortSignal, bytes?: Uint8Array}} [options]
   * @returns {Promise<any>}
   */
  #ask(content, { signal, bytes } = {}) {
    let abandon = () => {};
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      if (this.status.state === "unsupported") throw new Error(UNSUPPORTED);
      const job = { content, bytes, signal, resolve, reject };
      abandon = () => this.#abandon(job);
      signal?.addEventListener("abort", abandon);
      this.#waiting.push(job);
      this.#next();
    }).finally(() => signal?.removeEventListener("abort", abandon));
  }

  /** @param {Job} job */
  #abandon(job) {
    job.reject(job.signal?.reason);
    this.#waiting = this.#waiting.filter((other) => other !== job);
    // Python cannot be interrupted without headers that static hosts do not send.
    if (job === this.#running) this.#schedule(() => this.restart(), GRACE_MS);
  }

  #next() {
    if (this.#running || this.status.state !== "ready") return;
    clearTimeout(this.#timer);
    this.#running = this.#waiting.shift();
    if (this.#running) this.#connection?.send(this.#running.content, this.#running.bytes);
    else if (!this.#isWarm && this.#mayWarm) this.#schedule(() => this.#warm(), IDLE_MS);
  }

  /** Import modules ahead of need, one at a time, for as long as nothing else is asked. */
  async #warm() {
    const runs = this.#runs;
    try {
      /** @type {"more" | "later" | "done"} */
      let outcome;
      do outcome = await this.#ask({ kind: "warm" });
      while (outcome === "more" && !this.#running && runs === this.#runs);
      if (outcome !== "done") return;
      this.#isWarm = true;
    } catch {
      // The request that really needs the module will report it; trying on could loop for ever.
      this.#mayWarm = false;
    }
    if (this.facts.origin !== "rehearsal") this.#rehearsal ??= rehearse();
    await this.#rehearsal;
    this.#settle();
  }

  /** @param {import("./connection.js").Message} message */
  #receive(message) {
    if (message.kind === "progress") {
      this.#publish({ state: "loading", progress: message.progress, text: message.text });
    } else if (message.kind === "ready") {
      this.#failures = 0;
      this.#isWarm = false;
      this.facts.origin = message.origin;
      this.#publish({ state: "ready", progress: 1, text: "Ready" });
    } else if (message.kind === "reply") {
      this.facts.memory = message.memory;
      this.#takeRunning()?.resolve(JSON.parse(message.json));
    } else if (message.kind === "offline") {
      this.#takeRunning()?.reject(new Error(OFFLINE));
    } else if (message.kind === "crash" || message.kind === "unsupported") {
      this.#recover(message.kind, message.detail);
    }
    this.#next();
  }

  /** @param {"crash" | "unsupported"} kind @param {string} detail */
  #recover(kind, detail) {
    console.warn(detail);
    this.#disconnect()?.reject(new Error(CRASHED, { cause: detail }));
    if (this.status.state === "ready") return this.restart();
    // A damaged file also fails to compile, so believe it only of a fresh copy.
    if (kind === "unsupported" && this.#failures > 0) return this.#giveUp();
    const delay = RETRY_MS[Math.min(this.#failures++, RETRY_MS.length - 1)];
    if (kind === "unsupported") return this.restart();
    this.#schedule(() => this.restart(), delay);
    this.#publish({ state: "failed", progress: 0, text: FAILED });
  }

  #giveUp() {
    for (const job of this.#waiting.splice(0)) job.reject(new Error(UNSUPPORTED));
    this.#publish({ state: "unsupported", progress: 0, text: UNSUPPORTED });
    this.#settle();
  }

  /** Ends the worker, and returns the job that it had. */
  #disconnect() {
    clearTimeout(this.#timer);
    this.#connection?.close();
    return this.#takeRunning();
  }

  #takeRunning() {
    const job = this.#running;
    this.#running = undefined;
    return job;
  }

  /** @param {() => void} action @param {number} delay */
  #schedule(action, delay) {
    clearTimeout(this.#timer);
    this.#timer = window.setTimeout(action, delay);
  }

  /** @param {Status} status */
  #publish(status) {
    this.status = status;
    for (const listener of this.#listeners) listener(status);
  }
}

export const engine = new Engine();

// For the browser's console, the tests and the benchmarks.
Object.assign(window, { tablestats: engine });
