/** The versioned document that a `.tablestats` file and the browser's own copy both hold. */

/** @import { Request } from "../types.js" */

const FORMAT = "tablestats";
const VERSION = 1;

export const FILE_EXTENSION = "tablestats";

/** A link, file or stored copy that cannot be opened. The message is for the visitor. */
export class UnreadableWork extends Error {}

/** @param {string} what such as "This link" */
export function madeByNewerVersion(what) {
  return new UnreadableWork(
    `${what} was made by a newer version of Tablestats. Go online, reload the page and accept the update, then open it again.`,
  );
}

/** @param {unknown} value */
function isOptionValue(value) {
  if (Array.isArray(value)) return value.every((item) => typeof item === "string");
  return value === null || ["string", "number", "boolean"].includes(typeof value);
}

/**
 * The request in data from outside, or `null` if it has any other shape.
 * @param {any} data
 * @returns {Request | null}
 */
export function asRequest(data) {
  const { text, analysis, options } = data ?? {};
  const fits =
    typeof text === "string" &&
    typeof analysis === "string" &&
    Object.prototype.toString.call(options) === "[object Object]" &&
    Object.values(options).every(isOptionValue);
  return fits ? { text, analysis, options } : null;
}

/** @param {Request} request */
export function toDocument({ text, analysis, options }) {
  return { format: FORMAT, version: VERSION, analysis, options, text };
}

/**
 * @param {any} document
 * @param {string} what names the document in a message
 */
export function fromDocument(document, what) {
  const isOurs = document?.format === FORMAT;
  if (isOurs && document.version > VERSION) throw madeByNewerVersion(what);
  const request = isOurs && document.version === VERSION ? asRequest(document) : null;
  if (!request) throw new UnreadableWork(`${what} is damaged, or was not saved by Tablestats.`);
  return request;
}

/** @param {Request} request */
export function writeSavedFile(request) {
  return `${JSON.stringify(toDocument(request), null, 2)}\n`;
}

/** @param {File} file */
export async function readSavedFile(file) {
  const document = await file
    .text()
    .then(JSON.parse)
    .catch(() => null);
  return fromDocument(document, `The file “${file.name}”`);
}
