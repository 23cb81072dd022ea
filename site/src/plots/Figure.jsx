import { createContext } from "preact";
import { useContext, useEffect, useRef, useState } from "preact/hooks";
import { ExportButton } from "../export/ExportButton.jsx";
import { useOutcome } from "../export/outcome.jsx";
import { reword, reworded } from "./wording.js";

/** @import {Plot} from "../types.js" */
/** @import {Wording} from "./wording.js" */

/** @type {[keyof Wording, string][]} */
const FIELDS = [
  ["title", "Title"],
  ["x_label", "X axis"],
  ["y_label", "Y axis"],
];

/** Draws still figures. An export provides it, so that this module need not load the plotting code. */
export const StillDrawing = createContext(/** @type {((plot: Plot) => Node) | null} */ (null));

/**
 * A plot with its caption; unless `still`, it follows the page's width and can be edited and saved.
 * @param {{plot: Plot, still?: boolean}} props
 */
export function Figure({ plot, still = false }) {
  return still ? <StillFigure plot={plot} /> : <LiveFigure plot={plot} />;
}

/** @param {{plot: Plot}} props */
function StillFigure({ plot }) {
  const draw = useContext(StillDrawing);
  return (
    <figure class="plot" data-plot={plot.kind}>
      <div ref={(frame) => frame?.replaceChildren(draw?.(reworded(plot)) ?? "")} />
      <figcaption>{plot.caption}</figcaption>
    </figure>
  );
}

/** @param {{plot: Plot}} props */
function LiveFigure({ plot }) {
  const [editing, setEditing] = useState(false);
  const [, setEditCount] = useState(0);
  const [message, attempt] = useOutcome();
  const shown = reworded(plot);
  const frame = useDrawing(plot, shown);

  /** @param {Wording | null} change */
  const edit = (change) => {
    reword(plot, change);
    setEditCount((count) => count + 1);
  };
  /** @param {"downloadSvg" | "downloadPng"} how */
  const save = (how) => attempt(async () => (await import("./picture.js"))[how](shown));
  const subject = shown.title || plot.title;
  return (
    <div class="plot" data-plot={plot.kind}>
      <figure>
        <div class="plot-frame" ref={frame} />
        <figcaption>{plot.caption}</figcaption>
      </figure>
      <div class="export-actions">
        <ExportButton
          label="Edit titles"
          subject={subject}
          expanded={editing}
          onClick={() => setEditing(!editing)}
        />
        <ExportButton label="Download SVG" subject={subject} onClick={() => save("downloadSvg")} />
        <ExportButton label="Download PNG" subject={subject} onClick={() => save("downloadPng")} />
        {message}
      </div>
      {editing && <WordingFields plot={shown} onEdit={edit} />}
    </div>
  );
}

/** @param {{plot: Plot, onEdit: (change: Wording | null) => void}} props */
function WordingFields({ plot, onEdit }) {
  return (
    <div class="plot-wording">
      {FIELDS.map(([name, label]) => (
        <label key={name}>
          {label}
          <input
            type="text"
            value={plot[name]}
            onInput={(event) => onEdit({ [name]: event.currentTarget.value })}
          />
        </label>
      ))}
      <ExportButton label="Reset titles" onClick={() => onEdit(null)} />
    </div>
  );
}

/**
 * Keeps a plot drawn in the element that takes the returned ref. Inside a folded section the
 * element has no width, and nothing is loaded or drawn.
 * @param {Plot} plot
 * @param {Plot} shown the same plot in the visitor's wording
 */
function useDrawing(plot, shown) {
  const frame = useRef(/** @type {HTMLDivElement | null} */ (null));
  const [width, setWidth] = useState(0);
  useEffect(() => {
    const observer = new ResizeObserver(([entry]) => setWidth(Math.floor(entry.contentRect.width)));
    if (frame.current) observer.observe(frame.current);
    return () => observer.disconnect();
  }, []);

  useEffect(() => {
    if (!width) return;
    let wanted = true;
    drawLater(shown, width, () => wanted).then((drawing) => {
      if (wanted && drawing) frame.current?.replaceChildren(drawing);
    });
    return () => {
      wanted = false;
    };
  }, [plot, width, shown.title, shown.x_label, shown.y_label]);
  return frame;
}

/**
 * Each plot is drawn in a task of its own, so that the page can respond in between.
 * @param {Plot} plot
 * @param {number} width
 * @param {() => boolean} isWanted
 */
async function drawLater(plot, width, isWanted) {
  try {
    const { draw } = await import("./draw.js");
    await new Promise((resolve) => setTimeout(resolve));
    return isWanted() ? draw(plot, width) : null;
  } catch (error) {
    console.error(error);
    return "This plot could not be drawn. If you are offline, reconnect and reload the page.";
  }
}
