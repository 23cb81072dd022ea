import { useContext, useState } from "preact/hooks";
import { Figure } from "../plots/Figure.jsx";
import { Fold } from "../shell/Fold.jsx";
import { ActionButtons } from "./ActionButtons.jsx";
import { ShowingContext } from "./context.js";
import { MathView } from "./MathView.jsx";
import { ResultTable } from "./ResultTable.jsx";
import { ScriptView } from "./ScriptView.jsx";

/** @import { Block, Section, Table } from "../types.js" */

/** @param {{section: Section, tables: Table[]}} props */
export function SectionView({ section, tables }) {
  const { still, stale } = useContext(ShowingContext);
  const [unfolded, setUnfolded] = useState(false);
  const folds = section.folded && !still;
  // Folded tables stay in the page, where the browser's search finds them; plots wait to be seen.
  const blocks = section.blocks.map((block, i) =>
    block.block === "plot" && folds && !unfolded ? null : (
      <BlockView key={i} block={block} tables={tables} />
    ),
  );
  return (
    <section
      class={`report-section${folds ? " folds" : ""}${stale ? " stale" : ""}`}
      data-section={section.id}
    >
      {folds ? (
        <Fold title={<h3>{section.title}</h3>} open={unfolded} onToggle={setUnfolded}>
          {blocks}
        </Fold>
      ) : (
        <>
          <h3>{section.title}</h3>
          {blocks}
        </>
      )}
    </section>
  );
}

/** @param {{block: Block, tables: Table[]}} props */
function BlockView({ block, tables }) {
  const { still } = useContext(ShowingContext);
  switch (block.block) {
    case "heading":
      return <h4>{block.text}</h4>;
    case "paragraph":
      return (
        <p>
          {block.text}
          <ActionButtons actions={block.actions} />
        </p>
      );
    case "formula":
      return <MathView math={block.math} />;
    case "table":
      return <ResultTable table={block.table} />;
    case "result": {
      const table = tables.find(({ id }) => id === block.id);
      return table ? <ResultTable table={table} /> : null;
    }
    case "plot":
      return <Figure plot={block.plot} still={still} />;
    case "script":
      return <ScriptView language={block.language} code={block.code} />;
  }
}
