/** A script of its own, so that the engine need not wait for the page's to load and run. */

import { canRunEngine, spawn } from "./spawn.js";

if (canRunEngine()) {
  const worker = spawn("answer");
  worker.onerror = () => delete self.earlyWorker;
  self.earlyWorker = worker;
}
