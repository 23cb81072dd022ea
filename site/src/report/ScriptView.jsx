import { useContext } from "preact/hooks";
import { copyText } from "../export/clipboard.js";
import { download } from "../export/download.js";
import { CopyButton } from "../shell/CopyButton.jsx";
import { ShowingContext } from "./context.js";
import { Scroller } from "./Scroller.jsx";

const LANGUAGES = {
  r: { name: "R", file: "analysis.R" },
  python: { name: "Python", file: "analysis.py" },
};

/** @param {{language: "r" | "python", code: string}} props */
export function ScriptView({ language, code }) {
  const { still, stale } = useContext(ShowingContext);
  const { name, file } = LANGUAGES[language];
  return (
    <div class="script" data-language={language}>
      <div class="block-heading">
        <h4>{name}</h4>
        {!still && (
          <span class="block-tools">
            <CopyButton what={`the ${name} script`} copy={() => copyText(code)} disabled={stale} />
            <button
              type="button"
              class="button quiet small"
              aria-label={`Download the ${name} script`}
              disabled={stale}
              onClick={() => download(file, code, "text/plain")}
            >
              Download
            </button>
          </span>
        )}
      </div>
      <Scroller class="code" label={`${name} script`}>
        <pre>
          <code>{code}</code>
        </pre>
      </Scroller>
    </div>
  );
}
