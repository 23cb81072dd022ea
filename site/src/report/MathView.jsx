import { h } from "preact";
import { Scroller } from "./Scroller.jsx";

/** @import { MathNode } from "../types.js" */

/**
 * @param {string | MathNode} node
 * @returns {import("preact").ComponentChild}
 */
function draw(node) {
  if (typeof node === "string") return node;
  const [tag, ...children] = node;
  return h(tag, null, children.map(draw));
}

/** @param {{math: MathNode}} props */
export function MathView({ math }) {
  const content = math[0] === "math" ? math.slice(1) : [math];
  return (
    <Scroller class="formula" label="Formula">
      <math display="block">{content.map(draw)}</math>
    </Scroller>
  );
}
