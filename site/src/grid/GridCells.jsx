import { gutterWidth } from "./geometry.js";

/** @typedef {import("../types.js").Place} Place */

/**
 * The cells that are in view. The keyboard works through the editor that lies over them.
 * @param {object} props
 * @param {number[]} props.rows
 * @param {number[]} props.columns
 * @param {number} props.rowCount
 * @param {import("./columns.js").Columns} props.spacing
 * @param {(place: Place) => [text: string, role: string]} props.cellAt
 * @param {(column: number) => string} props.roleOf
 * @param {Place | null} props.fault
 * @param {(place: Place) => void} props.onPick
 */
export function GridCells({ rows, columns, rowCount, spacing, cellAt, roleOf, fault, onPick }) {
  const gutter = gutterWidth(rowCount);
  const first = columns[0] ?? 0;
  const placement = {
    width: `${gutter + spacing.start(first + columns.length) - spacing.start(first)}px`,
    marginLeft: `${spacing.start(first)}px`,
  };
  return (
    <table class="grid-cells" aria-label="The table as read" style={placement}>
      <thead>
        <tr>
          <td class="grid-gutter" style={{ width: `${gutter}px` }} />
          {columns.map((column) => (
            <th key={column} scope="col" style={{ width: `${spacing.width(column)}px` }}>
              {column + 1} <span class="grid-role">{roleOf(column)}</span>
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row) => (
          <tr key={row}>
            <th scope="row" class="grid-gutter">
              {row + 1}
            </th>
            {columns.map((column) => {
              const [text, role] = cellAt({ row, column });
              return (
                // biome-ignore lint/a11y/useKeyWithClickEvents: the arrow keys reach every cell
                <td
                  key={column}
                  data-role={role}
                  data-fault={(fault?.row === row && fault.column === column) || undefined}
                  title={text}
                  onClick={() => onPick({ row, column })}
                >
                  {text}
                </td>
              );
            })}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
