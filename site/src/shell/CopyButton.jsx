import { useEffect, useState } from "preact/hooks";
import { announce } from "./announcer.js";

const OUTCOME_SHOWN_FOR = 2500;

/**
 * @param {object} props
 * @param {string} props.what such as "the R script"
 * @param {() => Promise<void>} props.copy called straight from the click, as Safari demands
 * @param {boolean} props.disabled
 */
export function CopyButton({ what, copy, disabled }) {
  const [outcome, setOutcome] = useState("");
  useEffect(() => {
    if (!outcome) return;
    announce(`${outcome}: ${what}.`);
    const timer = setTimeout(setOutcome, OUTCOME_SHOWN_FOR, "");
    return () => clearTimeout(timer);
  }, [outcome, what]);
  return (
    <button
      type="button"
      class="button quiet small"
      disabled={disabled}
      onClick={() =>
        copy().then(
          () => setOutcome("Copied"),
          () => setOutcome("The browser would not copy"),
        )
      }
    >
      {outcome || "Copy"}
      <span class="visually-hidden"> {what}</span>
    </button>
  );
}
