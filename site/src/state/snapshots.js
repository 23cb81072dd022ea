/** Smooths the passage from one snapshot of a report to the next. */

/** @import { Report, Setting } from "../types.js" */

/**
 * @param {any} a
 * @param {any} b
 * @returns {boolean}
 */
function isEqual(a, b) {
  if (a === b) return true;
  if (!a || !b || typeof a !== "object" || typeof b !== "object") return false;
  if (Array.isArray(a)) return a.length === b.length && a.every((item, i) => isEqual(item, b[i]));
  const keys = Object.keys(a);
  return keys.length === Object.keys(b).length && keys.every((key) => isEqual(a[key], b[key]));
}

/**
 * @template {{id: string}} T
 * @param {T[]} old
 * @param {T[]} fresh
 */
function reuseUnchanged(old, fresh) {
  return fresh.map(
    (item) => old.find((each) => each.id === item.id && isEqual(each, item)) ?? item,
  );
}

/**
 * @param {Setting[]} old
 * @param {Setting[]} fresh
 */
function mergeSettings(old, fresh) {
  return [...new Map([...old, ...fresh].map((setting) => [setting.name, setting])).values()];
}

/**
 * The next report, sharing its unchanged parts with the last so that they are not drawn again. While
 * it is unfinished or refused it keeps the last one's settings, so that no field vanishes in use.
 * @param {Report | null} last
 * @param {Report} next
 * @returns {Report}
 */
export function followOn(last, next) {
  if (last?.analysis !== next.analysis) return next;
  const isWhole = !next.pending && !next.error;
  return {
    ...next,
    sections: reuseUnchanged(last.sections, next.sections),
    tables: reuseUnchanged(last.tables, next.tables),
    settings: isWhole ? next.settings : mergeSettings(last.settings, next.settings),
  };
}
