const NAMESPACE = "http://www.w3.org/2000/svg";

/** @typedef {Record<string, string | number | undefined>} Attributes */

/**
 * An SVG element. Strings among the children become text, never markup.
 * @param {string} tag
 * @param {Attributes} [attributes]
 * @param {(Node | string)[]} [children]
 */
export function svg(tag, attributes = {}, children = []) {
  const element = document.createElementNS(NAMESPACE, tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value === undefined) continue;
    element.setAttribute(name, String(typeof value === "number" ? pixel(value) : value));
  }
  for (const child of children) element.append(child);
  return element;
}

/**
 * A coordinate without the digits that nobody can see.
 * @param {number} value
 */
export function pixel(value) {
  return Math.round(value * 100) / 100;
}
