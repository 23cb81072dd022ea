import { h } from "preact";
import { Scroller } from "./Scroller.jsx";

/** @import { MathNode } from "../types.js" */

const RELATIONS = new Set(["=", "≈", "→"]);

/**
 * @param {string | MathNode} node
 * @returns {import("preact").ComponentChild}
 */
function draw(node) {
  if (typeof node === "string") return node;
  const [tag, ...children] = node;
  const isName = tag === "mi" && String(children[0]).length > 1;
  return h(tag, isName ? { class: "name" } : null, children.map(draw));
}

/**
 * Browsers do not wrap MathML, so a chain of equations is cut into links that can.
 * @param {MathNode} math an `mrow`
 */
function links([, ...children]) {
  /** @type {(string | MathNode)[][]} */
  const chain = [[]];
  for (const child of children) {
    // The empty element keeps the sign spaced as one that stands between two sides.
    if (child[0] === "mo" && RELATIONS.has(String(child[1]))) chain.push([["mi"]]);
    chain[chain.length - 1].push(child);
  }
  return chain;
}

/** @param {{math: MathNode}} props */
export function MathView({ math }) {
  return (
    <Scroller class="formula" label="Formula">
      {links(math).map((link, i) => (
        <math key={i} displaystyle>
          {link.map(draw)}
        </math>
      ))}
    </Scroller>
  );
}
