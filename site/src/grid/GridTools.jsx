/** @typedef {import("./useEdits.js").Change["kind"]} ChangeKind */

/** @type {[kind: ChangeKind, sign: string, verb: string, noun: string][]} */
const TOOLS = [
  ["insert_row", "+", "Insert", "Row"],
  ["delete_row", "−", "Delete", "Row"],
  ["insert_column", "+", "Insert", "Column"],
  ["delete_column", "−", "Delete", "Column"],
];

/**
 * @param {object} props
 * @param {boolean} props.transposed
 * @param {boolean} props.empty
 * @param {() => void} props.onTranspose
 * @param {(kind: ChangeKind) => void} props.onEdit
 */
export function GridTools({ transposed, empty, onTranspose, onEdit }) {
  return (
    <div class="grid-tools">
      <button
        type="button"
        class="button small quiet"
        aria-pressed={transposed}
        disabled={empty}
        onClick={onTranspose}
      >
        Transpose
      </button>
      {TOOLS.map(([kind, sign, verb, noun]) => (
        <button
          key={kind}
          type="button"
          class="button small quiet"
          aria-label={`${verb} ${noun.toLowerCase()}`}
          title={`${verb} a ${noun.toLowerCase()} at the current cell`}
          disabled={empty}
          onClick={() => onEdit(kind)}
        >
          {sign} {noun}
        </button>
      ))}
    </div>
  );
}

export function GridKey() {
  return (
    <ul class="grid-key" aria-label="Key to the grid">
      <li data-role="label">Label</li>
      <li data-role="data">Data</li>
      <li data-role="gap">Gap</li>
      <li data-role="aside">Set aside</li>
    </ul>
  );
}
