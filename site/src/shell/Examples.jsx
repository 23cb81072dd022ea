import catalogue from "tablestats:catalogue";
import { openRequest } from "../state/edits.js";
import { startFromTop } from "./focus.js";

/** @import { Example } from "../types.js" */

const PREVIEW = { rows: 4, columns: 4 };

/**
 * @param {Example} example
 * @param {Event & {currentTarget: HTMLElement}} click
 */
export function openExample(example, click) {
  click.currentTarget.closest("dialog")?.close();
  openRequest(example.request);
  startFromTop();
}

/** Every example by group, the first of each with a glimpse of its table. */
export function Examples() {
  const groups = [...new Set(catalogue.examples.map(({ group }) => group))];
  return (
    <div class="example-groups">
      {groups.map((group) => (
        <div key={group}>
          <h3>{group}</h3>
          <ul>
            {catalogue.examples
              .filter((example) => example.group === group)
              .map((example, i) => (
                <li key={example.id}>
                  <ExampleButton example={example} featured={i === 0} />
                </li>
              ))}
          </ul>
        </div>
      ))}
    </div>
  );
}

/** @param {{example: Example, featured: boolean}} props */
function ExampleButton({ example, featured }) {
  return (
    <button
      type="button"
      class={`example${featured ? " featured" : ""}`}
      data-example={example.id}
      onClick={(click) => openExample(example, click)}
    >
      {featured && <Glimpse text={example.request.text} />}
      <span class="example-title">{example.title}</span>{" "}
      <span class="example-credit">{example.credit}</span>
    </button>
  );
}

/** @param {{text: string}} props */
function Glimpse({ text }) {
  const lines = text
    .split("\n")
    .filter((line) => line.includes("\t"))
    .slice(0, PREVIEW.rows);
  const rows = lines.map((line) => line.split("\t").slice(0, PREVIEW.columns));
  return (
    <span class="glimpse" aria-hidden="true">
      {rows.map((cells, i) => (
        <span key={i}>
          {cells.map((cell, j) => (
            <span key={j}>{cell}</span>
          ))}
        </span>
      ))}
    </span>
  );
}
