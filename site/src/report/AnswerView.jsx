import { useContext, useRef } from "preact/hooks";
import { copy } from "../export/clipboard.js";
import { CopyButton } from "../shell/CopyButton.jsx";
import { ActionButtons } from "./ActionButtons.jsx";
import { ShowingContext } from "./context.js";

/** @import { Report } from "../types.js" */

// APA style sets Latin statistical symbols in italics, and Greek ones upright. A symbol is known by
// what follows it, "(3, 12) =" or " <", so that a group called "F" or "N" is left alone.
const SYMBOL =
  /(?<=^|[\s(])(p|F|t|N|n|M|SD|SE|MSE|Mdn|V|G|H|W|Q|R|OR|RR|df|[zdr])(?=²?(?:\([^()]*\))? [=<>≤≥] )/;

/**
 * @param {Pick<Report, "answer" | "picked"> & {children: import("preact").ComponentChildren}} props
 *   the children are the warnings, which belong next to the sentence that they qualify
 */
export function AnswerView({ answer, picked, children }) {
  return (
    <header class="answer">
      {answer && <h2 class="answer-title">{answer.title}</h2>}
      {answer && <p class="answer-text">{answer.text}</p>}
      {answer?.apa && <ApaSentence text={answer.apa} />}
      {children}
      {(answer?.reason || picked) && (
        <dl class="reasons">
          {picked && (
            <div>
              <dt>Why this analysis</dt>
              <dd>
                {picked.reason}
                <ActionButtons actions={picked.alternatives} />
              </dd>
            </div>
          )}
          {answer?.reason && (
            <div>
              <dt>Why this method</dt>
              <dd>{answer.reason}</dd>
            </div>
          )}
        </dl>
      )}
    </header>
  );
}

/** @param {{text: string}} props */
function ApaSentence({ text }) {
  const { still, stale } = useContext(ShowingContext);
  const sentence = useRef(/** @type {HTMLParagraphElement | null} */ (null));
  const copyWithItalics = () =>
    copy({ "text/plain": text, "text/html": sentence.current?.innerHTML ?? "" });
  return (
    <div class="apa">
      <div class="apa-heading">
        <h3>For your paper (APA style)</h3>
        {!still && <CopyButton what="the APA sentence" copy={copyWithItalics} disabled={stale} />}
      </div>
      <p ref={sentence}>
        {text.split(SYMBOL).map((piece, i) => (i % 2 ? <i key={i}>{piece}</i> : piece))}
      </p>
    </div>
  );
}
