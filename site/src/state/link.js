/** A request as a URL fragment: `v1.DATA.CHECKSUM`. See docs/formats.md. */

import { crc32 } from "../crc32.js";
import { deflate, inflate } from "./compression.js";
import { asRequest, madeByNewerVersion, UnreadableWork } from "./savedWork.js";

/** @import { Request } from "../types.js" */

const VERSION = 1;
// Firefox refuses addresses over 1 MiB, and these bytes take a million characters.
const MAX_PACKED_BYTES = 750_000;
const MAX_UNPACKED_BYTES = 20_000_000;
const ARGUMENTS_AT_ONCE = 8192;
// Chat programs often take the punctuation after a link to be part of it.
const FRAGMENT = /^v(\d+)\.([\w-]+)\.([0-9a-f]{8})[.,;:!?)\]]*$/;

/**
 * CRC-32 of the characters as written, so that a change to any one of them is caught.
 * @param {string} ascii
 */
function checksum(ascii) {
  return crc32(new TextEncoder().encode(ascii)).toString(16).padStart(8, "0");
}

/** @param {Uint8Array} bytes */
function toBase64Url(bytes) {
  let binary = "";
  for (let start = 0; start < bytes.length; start += ARGUMENTS_AT_ONCE)
    binary += String.fromCharCode(...bytes.subarray(start, start + ARGUMENTS_AT_ONCE));
  return btoa(binary).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** @param {string} data */
function fromBase64Url(data) {
  const binary = atob(data.replaceAll("-", "+").replaceAll("_", "/"));
  return Uint8Array.from(binary, (character) => character.charCodeAt(0));
}

/**
 * @param {Request} request
 * @returns {Promise<string | null>} `null` if the request is too large for a link
 */
export async function encodeLink({ text, analysis, options }) {
  if (text.length > MAX_UNPACKED_BYTES) return null;
  const json = new TextEncoder().encode(JSON.stringify({ text, analysis, options }));
  const packed = json.length > MAX_UNPACKED_BYTES ? null : await deflate(json, MAX_PACKED_BYTES);
  if (!packed) return null;
  const body = `v${VERSION}.${toBase64Url(packed)}`;
  return `${body}.${checksum(body)}`;
}

/**
 * @param {string} fragment without its "#"
 * @returns {Promise<Request>}
 */
export async function decodeLink(fragment) {
  if (Number(/^v(\d+)\./.exec(fragment)?.[1]) > VERSION) throw madeByNewerVersion("This link");
  const [, version, data, sum] = FRAGMENT.exec(fragment) ?? [];
  const isIntact = Number(version) === VERSION && checksum(`v${version}.${data}`) === sum;
  const request = isIntact ? asRequest(await unpack(data)) : null;
  if (request) return request;
  throw new UnreadableWork(
    "This link is damaged, so its table cannot be shown. Mail and chat programs often cut long links short: ask for it again, or for a saved file.",
  );
}

/**
 * @param {string} data
 * @returns {Promise<unknown>} `null` if it is not packed JSON
 */
async function unpack(data) {
  try {
    const json = await inflate(fromBase64Url(data), MAX_UNPACKED_BYTES);
    if (json) return JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(json));
  } catch {
    return null;
  }
  throw new UnreadableWork(
    `This link unpacks to more than ${MAX_UNPACKED_BYTES / 1e6} MB, which is too large for a link that Tablestats made. It was not opened.`,
  );
}
