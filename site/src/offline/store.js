/**
 * The site's files in the browser's cache. The engine's worker and the service worker share it,
 * so whichever needs a file first downloads it for both.
 */

/** Sites on one host share an origin, so the name says whose cache this is. @param {URL} root */
export function cacheName(root) {
  return `tablestats ${root.pathname}`;
}
