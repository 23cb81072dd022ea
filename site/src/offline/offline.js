/** Registers the service worker, and tells the page whether it works offline and has an update. */

import { engine } from "../engine/engine.js";

/** @typedef {{state: "unavailable" | "storing" | "ready" | "failed", update: boolean}} Offline */

const RETRY_MS = 30_000;
const CHECK_MS = 120_000;
const container = serviceWorkers();

/** @type {Offline} */
let offline = { state: container ? "storing" : "unavailable", update: false };
/** @type {Set<(offline: Offline) => void>} */
const listeners = new Set();
/** @type {ServiceWorkerRegistration | undefined} */
let registration;
let started = false;
let retryTimer = 0;

/**
 * Calls `onChange` now and at every change, and returns a function that stops that.
 * @param {(offline: Offline) => void} onChange
 */
export function watchOffline(onChange) {
  listeners.add(onChange);
  publish({});
  if (container && !started) start(container);
  return () => void listeners.delete(onChange);
}

/** Switch to the version that is waiting, and reload. Save the visitor's work first. */
export function applyUpdate() {
  // Another tab may have made the switch already.
  if (!registration?.waiting) return location.reload();
  container?.addEventListener("controllerchange", () => location.reload());
  registration.waiting.postMessage("activate");
}

/** Missing without HTTPS, and forbidden where the visitor blocks storage. */
function serviceWorkers() {
  try {
    return /** @type {ServiceWorkerContainer | undefined} */ (navigator.serviceWorker);
  } catch {
    return undefined;
  }
}

/** @param {Partial<Offline>} change */
function publish(change) {
  offline = { ...offline, ...change };
  document.documentElement.dataset.offline = offline.state;
  for (const listener of listeners) listener(offline);
}

/** @param {ServiceWorkerContainer} workers */
async function start(workers) {
  started = true;
  let controller = workers.controller;
  workers.addEventListener("controllerchange", () => {
    if (controller) publish({ update: true });
    controller = workers.controller;
  });
  // The engine's own downloads come first, and it stores them, so nothing is fetched twice.
  // Where the site is stored already, checking on it only waits for the first answer.
  await (controller ? engine.idle : engine.settled);
  if (engine.status.state === "unsupported") return publish({ state: "unavailable" });
  addEventListener("online", () => refresh(workers));
  document.addEventListener("visibilitychange", () => document.hidden || refresh(workers));
  refresh(workers);
}

/** Store what is missing and look for an update. @param {ServiceWorkerContainer} workers */
async function refresh(workers) {
  clearTimeout(retryTimer);
  try {
    const known = await workers.getRegistration();
    const isOurs = known?.active && known.scope === new URL("./", location.href).href;
    registration = isOurs ? known : await workers.register("service-worker.js");
    const isWhole = await askIfWhole(await activeWorker(registration));
    publish({ state: isWhole ? "ready" : "failed" });
    if (isOurs) lookForUpdate(registration);
    else watchForUpdate(registration);
  } catch (error) {
    const isForbidden = error instanceof DOMException && error.name === "SecurityError";
    publish({ state: isForbidden ? "unavailable" : "failed" });
  }
  if (offline.state === "failed") retryTimer = window.setTimeout(refresh, RETRY_MS, workers);
}

/** @param {ServiceWorkerRegistration} registered @returns {Promise<ServiceWorker>} */
function activeWorker(registered) {
  const worker = registered.active ?? registered.waiting ?? registered.installing;
  return new Promise((resolve, reject) => {
    const look = () => {
      if (worker?.state === "activated") resolve(worker);
      if (!worker || worker.state === "redundant") reject(new Error("The site was not stored."));
    };
    worker?.addEventListener("statechange", look);
    look();
  });
}

/** @param {ServiceWorker} worker @returns {Promise<boolean>} */
function askIfWhole(worker) {
  const { port1, port2 } = new MessageChannel();
  worker.postMessage("check", [port2]);
  return new Promise((resolve) => {
    port1.onmessage = ({ data }) => resolve(data);
    // Browsers end a service worker that takes long, and say nothing. The next try resumes.
    setTimeout(resolve, CHECK_MS, false);
  });
}

/** @param {ServiceWorkerRegistration} registered */
function lookForUpdate(registered) {
  watchForUpdate(registered);
  registered.update().catch(() => {}); // Being offline is no fault.
}

/** @param {ServiceWorkerRegistration} registered */
function watchForUpdate(registered) {
  const look = () => {
    if (registered.waiting) publish({ update: true });
    if (registered.installing) registered.installing.onstatechange = look;
  };
  registered.onupdatefound = look;
  look();
}
