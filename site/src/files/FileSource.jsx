import { useEffect, useRef, useState } from "preact/hooks";
import { engine } from "../engine/engine.js";
import { session } from "../state/session.js";
import { useStore } from "../state/store.js";
import { watchDroppedFiles } from "./droppedFiles.js";
import { watchPastedHtml } from "./pastedHtml.js";

/**
 * What became of the last file, from `tablestats.editing.open_file`. It is shown for as long as the
 * box holds `text`.
 * @typedef {object} Opened
 * @property {File} file
 * @property {string} text
 * @property {boolean} [waiting]
 * @property {{text: string}} [error]
 * @property {string[]} [sheets]
 * @property {string} [sheet]
 * @property {string} [encoding]
 * @property {Record<string, string>} [encodings] name → label; empty unless it was a guess
 */

// The reader refuses files well below this, by its own limit. These are not even loaded for it.
const MOST_BYTES_SENT = 2 ** 27;

/**
 * The ways for a table to arrive other than as plain text: opened, dropped, or pasted as HTML.
 * @param {object} props
 * @param {HTMLTextAreaElement} props.box
 * @param {(text: string) => void} props.onText
 * @param {(file: File) => void} props.onSavedFile
 */
export function FileSource({ box, onText, onSavedFile }) {
  const { request } = useStore(session);
  const picker = useRef(/** @type {HTMLInputElement | null} */ (null));
  const attempts = useRef(0);
  const [opened, setOpened] = useState(/** @type {Opened | null} */ (null));

  /**
   * @param {File} file
   * @param {{sheet?: string, encoding?: string}} [choice]
   */
  async function open(file, choice) {
    const attempt = ++attempts.current;
    if (file.name.endsWith(".tablestats")) return onSavedFile(file);
    const { text } = session.get().request;
    // After a choice from a menu, the menus stay, even if that choice is refused.
    setOpened((last) => ({ ...(choice && last), file, text, waiting: true, error: undefined }));
    const reply = await readFile(file, choice).catch(({ message }) => ({
      error: { text: message },
    }));
    if (attempt !== attempts.current) return;
    if (session.get().request.text !== text) return setOpened(null);
    setOpened((last) => ({ ...last, ...choice, ...reply, waiting: false }));
    if (!reply.error) onText(reply.text);
  }

  useEffect(() => watchPastedHtml(box, onText), [box, onText]);
  useEffect(() => watchDroppedFiles(open));

  const shown = opened?.text === request.text ? opened : null;
  return (
    <>
      <button type="button" class="button small" onClick={() => picker.current?.click()}>
        Open a file
      </button>
      <input
        ref={picker}
        type="file"
        hidden
        onChange={({ currentTarget }) => {
          const file = currentTarget.files?.[0];
          if (file) open(file);
          currentTarget.value = "";
        }}
      />
      {shown && <FileStatus opened={shown} onChoose={(choice) => open(shown.file, choice)} />}
    </>
  );
}

/**
 * @param {File} file
 * @param {{sheet?: string, encoding?: string}} [choice]
 */
async function readFile(file, choice) {
  if (file.size > MOST_BYTES_SENT) {
    throw new Error(`At ${Math.round(file.size / 1e6)} MB, it is too large to read.`);
  }
  const bytes = new Uint8Array(await file.arrayBuffer());
  return engine.call("open_file", { name: file.name, ...choice }, bytes);
}

/**
 * @param {object} props
 * @param {Opened} props.opened
 * @param {(choice: {sheet?: string, encoding?: string}) => void} props.onChoose
 */
function FileStatus({ opened, onChoose }) {
  const { file, waiting, error, sheets = [], encodings = {} } = opened;
  return (
    <div class="file-status">
      {error ? (
        <p role="alert">
          “{file.name}” was not opened. {error.text}
        </p>
      ) : (
        <p role="status">{waiting ? `Opening “${file.name}”…` : `From “${file.name}”`}</p>
      )}
      <Menu
        label="Sheet"
        value={opened.sheet}
        choices={sheets.map((name) => [name, name])}
        onChoose={(sheet) => onChoose({ sheet })}
      />
      <Menu
        label="Letters look wrong? Encoding"
        value={opened.encoding}
        choices={Object.entries(encodings)}
        onChoose={(encoding) => onChoose({ encoding })}
      />
    </div>
  );
}

/**
 * @param {object} props
 * @param {string} props.label
 * @param {string | undefined} props.value
 * @param {[value: string, label: string][]} props.choices
 * @param {(value: string) => void} props.onChoose
 */
function Menu({ label, value, choices, onChoose }) {
  if (choices.length < 2) return null;
  return (
    <label>
      {label}{" "}
      <select value={value} onChange={(event) => onChoose(event.currentTarget.value)}>
        {choices.map(([choice, text]) => (
          <option key={choice} value={choice}>
            {text}
          </option>
        ))}
      </select>
    </label>
  );
}
