/** Keeps the address bar, and with it reload, Back and Forward, in step with the request. */

import { findExample } from "./declared.js";
import { decodeLink, encodeLink } from "./link.js";
import { EMPTY_REQUEST, isBlank } from "./request.js";
import { readCopy, storeCopy } from "./storedCopies.js";

/** @import { Request } from "../types.js" */

/**
 * Where the work would come back from after a reload.
 * @typedef {"link" | "browser" | "nowhere"} Keeping
 */

const STORED = "stored.";

let shownFragment = location.hash.slice(1);
let lastGesture = "";

/** @param {string} fragment */
function keepingOf(fragment) {
  if (!fragment) return "nowhere";
  return fragment.startsWith(STORED) ? "browser" : "link";
}

/** @param {Request} request */
async function fragmentFor(request) {
  if (isBlank(request.text)) return "";
  const link = await encodeLink(request).catch(() => null);
  if (link) {
    // After a crash the address may be lost too.
    if (!findExample(request)) storeCopy(request, { spare: true });
    return link;
  }
  const id = await storeCopy(request, { spare: false });
  return id ? STORED + id : "";
}

/**
 * @param {Request} request
 * @param {{gesture: string, signal: AbortSignal}} change a run of changes by one named gesture,
 *   such as typing in the box, makes a single step for the Back button
 * @returns {Promise<Keeping>}
 */
export async function writeAddress(request, { gesture, signal }) {
  const fragment = await fragmentFor(request);
  if (!signal.aborted && fragment !== location.hash.slice(1)) {
    const continues = gesture !== "" && gesture === lastGesture;
    shownFragment = fragment;
    lastGesture = gesture;
    const address = location.pathname + location.search + (fragment && `#${fragment}`);
    try {
      history[continues ? "replaceState" : "pushState"](null, "", address);
    } catch {
      // Safari rations calls to the history, but not plain changes of fragment.
      location.replace(`#${fragment}`);
    }
  }
  return keepingOf(fragment);
}

/** @returns {Promise<{request: Request, keeping: Keeping}>} */
export async function readAddress() {
  const fragment = location.hash.slice(1);
  const keeping = keepingOf(fragment);
  if (keeping === "link") return { keeping, request: await decodeLink(fragment) };
  if (keeping === "browser")
    return { keeping, request: await readCopy(fragment.slice(STORED.length)) };
  return { keeping, request: EMPTY_REQUEST };
}

/** @param {() => void} onNavigate called for Back, Forward and a link entered in the same tab */
export function watchAddress(onNavigate) {
  addEventListener("popstate", () => {
    if (location.hash.slice(1) === shownFragment) return;
    shownFragment = location.hash.slice(1);
    lastGesture = "";
    onNavigate();
  });
}
