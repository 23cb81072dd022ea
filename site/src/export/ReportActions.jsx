import { useEffect } from "preact/hooks";
import { ExportButton } from "./ExportButton.jsx";
import { useOutcome } from "./outcome.jsx";

/** @import {Report, Request} from "../types.js" */

/** The browser's own Print cannot wait for a module, so it is fetched once the answer is shown. */
const PRELOAD_AFTER_MS = 500;

/** @type {typeof import("./whole-report.jsx") | undefined} */
let wholeReport;

async function load() {
  wholeReport ??= await import("./whole-report.jsx");
  return wholeReport;
}

/**
 * Prints or downloads the whole report, with every section unfolded.
 * @param {{report: Report, request: Request}} props
 */
export function ReportActions({ report, request }) {
  const [message, attempt] = useOutcome();
  useEffect(() => {
    // If this fails the page prints as it stands, and the buttons report their own failures.
    const timer = setTimeout(() => load().catch(() => {}), PRELOAD_AFTER_MS);
    const beforePrint = () => wholeReport?.preparePrint(report, request);
    addEventListener("beforeprint", beforePrint);
    return () => {
      clearTimeout(timer);
      removeEventListener("beforeprint", beforePrint);
    };
  }, [report, request]);

  const unfinished = report.pending !== null;
  return (
    <div class="export-actions">
      <ExportButton
        label="Print"
        disabled={unfinished}
        onClick={() => attempt(() => load().then(() => print()))}
      />
      <ExportButton
        label="Download report"
        disabled={unfinished}
        onClick={() => attempt(async () => (await load()).downloadReport(report, request))}
      />
      {message}
    </div>
  );
}
