import { useState } from "preact/hooks";
import { copy, copyText } from "./clipboard.js";
import { download, fileName } from "./download.js";
import { ExportButton } from "./ExportButton.jsx";
import { sheetHtml, wordHtml } from "./html.js";
import { latex } from "./latex.js";
import { manuscript } from "./manuscript.js";
import { markdown } from "./markdown.js";
import { useOutcome } from "./outcome.jsx";
import { csv, tsv } from "./sheet.js";

/** @import {Table} from "../types.js" */
/** @typedef {{label: string, done: string, run: (table: Table) => unknown}} Export */

/** Without this mark Excel reads a CSV file in the system's old encoding. */
const BYTE_ORDER_MARK = "\ufeff";

/** @type {Export[]} */
const MAIN = [
  {
    label: "Copy for Word",
    done: "Copied with its title and notes.",
    run: (table) => copy({ "text/html": wordHtml(manuscript(table)), "text/plain": tsv(table) }),
  },
  {
    label: "Copy for spreadsheet",
    done: "Copied at full precision.",
    run: (table) => copy({ "text/html": sheetHtml(table), "text/plain": tsv(table) }),
  },
];

/** @type {Export[]} */
const OTHERS = [
  {
    label: "Copy Markdown",
    done: "Copied as Markdown.",
    run: (table) => copyText(markdown(manuscript(table))),
  },
  {
    label: "Copy LaTeX",
    done: "Copied as LaTeX.",
    run: (table) => copyText(latex(manuscript(table))),
  },
  { label: "Copy CSV", done: "Copied as CSV.", run: (table) => copyText(csv(table)) },
  {
    label: "Download CSV",
    done: "",
    run: (table) =>
      download(fileName(table.title, "csv"), BYTE_ORDER_MARK + csv(table), "text/csv"),
  },
];

/**
 * The buttons that take a table away.
 * @param {{table: Table}} props
 */
export function TableActions({ table }) {
  const [expanded, setExpanded] = useState(false);
  const [message, attempt] = useOutcome();
  /** @param {Export} choice */
  const button = ({ label, done, run }) => (
    <ExportButton
      key={label}
      label={label}
      subject={table.title}
      onClick={() => attempt(() => run(table), done)}
    />
  );
  return (
    <div class="export-actions">
      {MAIN.map(button)}
      <ExportButton
        label="More"
        subject={`formats for ${table.title}`}
        expanded={expanded}
        onClick={() => setExpanded(!expanded)}
      />
      {expanded && <div class="export-more">{OTHERS.map(button)}</div>}
      {message}
    </div>
  );
}
