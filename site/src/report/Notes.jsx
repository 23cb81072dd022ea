import { ActionButtons } from "./ActionButtons.jsx";
import { Prose } from "./Prose.jsx";

/** @param {{notes: import("../types.js").Note[]}} props */
export function Notes({ notes }) {
  if (notes.length === 0) return null;
  return (
    <ul class="notes">
      {notes.map(({ code, text, level, actions }, i) => (
        <li key={i} class={`note ${level}`} data-note={code}>
          <b class="note-level">{level === "warning" ? "Take care" : "Note"}</b>{" "}
          <span>
            <Prose text={text} />
            <ActionButtons actions={actions} />
          </span>
        </li>
      ))}
    </ul>
  );
}
