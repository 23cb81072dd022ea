/** The jobs for Python, which takes one at a time. The queue outlives any one worker. */

/**
 * @typedef {object} Job
 * @property {{kind: string, [argument: string]: unknown}} content the message for `bridge.py`
 * @property {Uint8Array} [bytes]
 * @property {AbortSignal} [signal]
 * @property {(reply: any) => void} resolve
 * @property {(error: unknown) => void} reject
 */

// About twice what a restart from an image costs.
const GRACE_MS = 1000;

export class Queue {
  /** @type {Job[]} */
  #waiting = [];
  /** @type {Job | undefined} */
  #running;
  #graceTimer = 0;
  #onStuck;

  /** @param {() => void} onStuck called when an abandoned job has run on for too long */
  constructor(onStuck) {
    this.#onStuck = onStuck;
  }

  get isBusy() {
    return this.#running !== undefined;
  }

  /**
   * @param {Job["content"]} content
   * @param {Pick<Job, "signal" | "bytes">} options
   * @returns {Promise<any>} the reply
   */
  add(content, { signal, bytes }) {
    let abandon = () => {};
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const job = { content, bytes, signal, resolve, reject };
      abandon = () => this.#abandon(job);
      signal?.addEventListener("abort", abandon);
      this.#waiting.push(job);
    }).finally(() => signal?.removeEventListener("abort", abandon));
  }

  /** Returns the job that is now running, if any was waiting. */
  startNext() {
    this.#running = this.#waiting.shift();
    return this.#running;
  }

  /** Returns the job that was running, for the caller to resolve or reject. */
  finish() {
    clearTimeout(this.#graceTimer);
    const job = this.#running;
    this.#running = undefined;
    return job;
  }

  /** The running job goes back to the front, if it is still wanted. */
  interrupt() {
    const job = this.finish();
    if (job && !job.signal?.aborted) this.#waiting.unshift(job);
  }

  /** @param {Error} error */
  rejectWaiting(error) {
    for (const job of this.#waiting.splice(0)) job.reject(error);
  }

  /** @param {Job} job */
  #abandon(job) {
    job.reject(job.signal?.reason);
    this.#waiting = this.#waiting.filter((other) => other !== job);
    // Python cannot be interrupted without headers that static hosts do not send.
    if (job === this.#running) this.#graceTimer = window.setTimeout(this.#onStuck, GRACE_MS);
  }
}
