import { engine } from "../engine/engine.js";
import { session } from "../state/session.js";

/**
 * Tables copied from Word and web pages come as HTML too, which keeps the merged cells, line breaks
 * and footnote marks that their plain text garbles. The plain text goes into the box as usual, so
 * nothing waits for the engine or is lost; the reader's version then takes its place.
 * @param {HTMLTextAreaElement} box
 * @param {(text: string) => void} onText
 * @returns {() => void} stops watching
 */
export function watchPastedHtml(box, onText) {
  /** @param {ClipboardEvent} event */
  async function handlePaste({ clipboardData }) {
    const html = clipboardData?.getData("text/html") ?? "";
    const plain = clipboardData?.getData("text/plain") ?? "";
    const { value, selectionStart, selectionEnd } = box;
    const kept = value.slice(0, selectionStart) + value.slice(selectionEnd);
    if (kept.trim() || !/<t(able|r)[\s>]/i.test(html)) return;

    const before = session.get().request.text;
    const reply = await engine
      .call(
        "open_file",
        { name: "clipboard.html", encoding: "utf-8" },
        new TextEncoder().encode(html),
      )
      .catch((error) => ({ error }));
    const now = session.get().request.text;
    const untouched = now === before || isSameTable(now, plain);
    if (!reply.error && untouched && !isSameTable(now, reply.text)) onText(reply.text);
  }
  box.addEventListener("paste", handlePaste);
  return () => box.removeEventListener("paste", handlePaste);
}

/**
 * @param {string} a
 * @param {string} b
 */
function isSameTable(a, b) {
  return a.replace(/\r\n?/g, "\n").trim() === b.replace(/\r\n?/g, "\n").trim();
}
