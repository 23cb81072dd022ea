import { useEffect, useState } from "preact/hooks";

const SHOWN_FOR_MS = 4000;
const SILENT = { text: "", failed: false };

/**
 * Tells the visitor, briefly, how a copy or a download went.
 * @returns {[import("preact").VNode, (work: () => unknown, success?: string) => Promise<void>]}
 *   the message to place, and a function that starts the work at once and reports on it
 */
export function useOutcome() {
  const [outcome, setOutcome] = useState(SILENT);
  useEffect(() => {
    if (!outcome.text) return;
    const timer = setTimeout(() => setOutcome(SILENT), (outcome.failed ? 3 : 1) * SHOWN_FOR_MS);
    return () => clearTimeout(timer);
  }, [outcome]);

  /** @type {(work: () => unknown, success?: string) => Promise<void>} */
  const attempt = async (work, success = "") => {
    setOutcome(SILENT);
    try {
      await work();
      setOutcome({ text: success, failed: false });
    } catch (error) {
      const reason = error instanceof Error ? error.message : String(error);
      setOutcome({ text: `That did not work. ${reason}`, failed: true });
    }
  };
  const message = (
    <span class="export-outcome" data-failed={outcome.failed} aria-live="polite">
      {outcome.text}
    </span>
  );
  return [message, attempt];
}
