import { useEffect, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { clamp } from "../clamp.js";
import { isBlank } from "../state/request.js";
import { CellEditor } from "./CellEditor.jsx";
import { Columns, fittedWidths } from "./columns.js";
import { GridCells } from "./GridCells.jsx";
import { GridKey, GridTools } from "./GridTools.jsx";
import { gutterWidth, ROW_HEIGHT, ROWS_IN_VIEW, range, reveal, scrollPerRow } from "./geometry.js";
import { useCells } from "./useCells.js";
import { useEdits } from "./useEdits.js";

/** @typedef {import("../types.js").Place} Place */
/** @typedef {import("../types.js").Request} Request */

const COLUMNS_IN_VIEW = 16;
const FEWEST_ROWS = 4;
const FEWEST_COLUMNS = 5;
/** @type {Record<string, string>} */
const ROLE_NAMES = { label: ", a label", gap: ", a gap", aside: ", set aside" };

/**
 * The table as it was read, to check and to edit.
 * @param {object} props
 * @param {Request} props.request
 * @param {import("../types.js").Report | null} props.report
 * @param {(request: Request) => void} props.onChange
 */
export function TableGrid({ request, report, onChange }) {
  const scroller = useRef(/** @type {HTMLDivElement | null} */ (null));
  const field = useRef(/** @type {HTMLInputElement | null} */ (null));
  // As in a spreadsheet, Enter after a run of Tabs returns to the column where the run began.
  const tabbedFrom = useRef(/** @type {number | null} */ (null));
  const [corner, setCorner] = useState({ row: 0, column: 0 });
  const [wanted, setWanted] = useState({ row: 0, column: 0 });

  const layout = report?.settings.find((setting) => setting.name === "layout")?.value ?? null;
  const block = useCells(request, layout, corner.row, corner.column);
  const { edit, typed, failure } = useEdits(request, block.text, onChange);
  const spacing = useSpacing(block, report);

  // A spare row and column follow the table, to type into.
  const typedPlaces = Object.keys(typed).map((key) => key.split(",").map(Number));
  const rows = Math.max(block.rows + 1, FEWEST_ROWS, ...typedPlaces.map(([i = 0]) => i + 2));
  const columns = Math.max(
    block.columns + 1,
    FEWEST_COLUMNS,
    ...typedPlaces.map(([, j = 0]) => j + 2),
  );
  const current = {
    row: Math.min(wanted.row, rows - 1),
    column: Math.min(wanted.column, columns - 1),
  };
  const top = clamp(corner.row, 0, rows - ROWS_IN_VIEW);
  const shownRows = range(top, Math.min(top + ROWS_IN_VIEW, rows));
  const fault = report?.error?.place ?? null;

  useEffect(() => {
    if (fault && scroller.current && document.activeElement !== field.current) {
      setWanted(fault);
      reveal(scroller.current, fault, rows, spacing);
    }
  }, [fault?.row, fault?.column, rows]);

  const blank = isBlank(request.text);
  useLayoutEffect(() => {
    if (!blank) return;
    setWanted({ row: 0, column: 0 });
    scroller.current?.scrollTo(0, 0);
  }, [blank]);

  /**
   * @param {Place} place
   * @returns {[text: string, role: string]}
   */
  function cellAt({ row, column }) {
    const [text, role] = block.cells[row - block.top]?.[column - block.left] ?? ["", "spare"];
    return [typed[`${row},${column}`] ?? text, role];
  }

  /** @param {Place} place */
  function goTo(place) {
    setWanted(place);
    // The scroller may only grow to hold this cell with the next render.
    requestAnimationFrame(
      () => scroller.current && reveal(scroller.current, place, rows + 1, spacing),
    );
    field.current?.focus({ preventScroll: true });
  }

  /**
   * @param {number} down
   * @param {number} right
   * @param {string} key
   */
  function move(down, right, key) {
    const from = key === "Enter" ? (tabbedFrom.current ?? current.column) : current.column;
    tabbedFrom.current = key === "Tab" ? (tabbedFrom.current ?? current.column) : null;
    const grows = field.current?.value ? 1 : 0;
    const row = clamp(current.row + down, 0, rows - 1 + grows);
    const column = clamp(from + right, 0, columns - 1 + grows);
    if (row === current.row && column === current.column) return false;
    goTo({ row, column });
    return true;
  }

  const [text, role] = cellAt(current);
  const height = (shownRows.length + 1) * ROW_HEIGHT;
  const extent = {
    width: `${gutterWidth(rows) + spacing.start(columns)}px`,
    height: `${height + (rows - shownRows.length) * scrollPerRow(rows)}px`,
  };
  return (
    <div class="grid">
      <div
        ref={scroller}
        class="grid-scroller"
        onScroll={({ currentTarget: { scrollTop, scrollLeft } }) =>
          setCorner({
            row: Math.round(scrollTop / scrollPerRow(rows)),
            column: spacing.at(scrollLeft),
          })
        }
      >
        <div style={extent}>
          <div class="grid-view">
            <GridCells
              rows={shownRows}
              columns={range(corner.column, Math.min(corner.column + COLUMNS_IN_VIEW, columns))}
              rowCount={rows}
              spacing={spacing}
              cellAt={cellAt}
              roleOf={(column) => roleOf(report, block.names[column - block.left])}
              fault={fault}
              onPick={(place) => {
                tabbedFrom.current = null;
                goTo(place);
              }}
            />
            <CellEditor
              field={field}
              label={`Row ${current.row + 1}, column ${current.column + 1}${ROLE_NAMES[role] ?? ""}`}
              text={text}
              invalid={fault?.row === current.row && fault.column === current.column}
              position={{
                left: `${gutterWidth(rows) + spacing.start(current.column)}px`,
                width: `${spacing.width(current.column)}px`,
                top: `${clamp(current.row - top + 1, 0, ROWS_IN_VIEW) * ROW_HEIGHT}px`,
                clipPath: shownRows.includes(current.row) ? "none" : "inset(50%)",
              }}
              onSet={(values) => edit({ kind: "set", ...current, values })}
              onMove={move}
            />
          </div>
        </div>
      </div>
      {failure && <p role="alert">{failure}</p>}
      <GridKey />
      <GridTools
        transposed={Boolean(request.options.transpose)}
        empty={block.rows === 0}
        onTranspose={() => onChange(transposed(request))}
        onEdit={(kind) => edit({ kind, ...current })}
      />
    </div>
  );
}

/**
 * Columns are fitted to the top left of the table alone, so that scrolling never moves them.
 * @param {import("./useCells.js").Cells} block
 * @param {import("../types.js").Report | null} report
 */
function useSpacing(block, report) {
  const corner = useRef(block);
  if (block.top === 0 && block.left === 0) corner.current = block;
  const { names, cells } = corner.current;
  return useMemo(() => {
    const headings = names.map((name) => `# ${roleOf(report, name)}`);
    // A title or footnote would stretch the first column.
    const texts = cells.map((row) =>
      row.map(([text, role]) => (role === "aside" ? text.slice(0, 8) : text)),
    );
    return new Columns(fittedWidths([headings, ...texts]));
  }, [names, cells, report?.roles]);
}

/**
 * @param {import("../types.js").Report | null} report
 * @param {string | undefined} name
 */
function roleOf(report, name) {
  return (report && name && Object.hasOwn(report.roles, name) && report.roles[name]) || "";
}

/** @param {Request} request */
function transposed(request) {
  const { transpose, ...options } = request.options;
  return { ...request, options: transpose ? options : { ...options, transpose: true } };
}
