import { createContext } from "preact";

/**
 * What every part of a report needs to know about how it is shown.
 * @typedef {object} Showing
 * @property {boolean} still unfolded, unabridged and without controls, for export and print
 * @property {boolean} stale the answer to an earlier request, on view until the new one comes
 * @property {(action: import("../types.js").Action) => void} [onAction]
 * @property {import("../types.js").OptionValues} [values] the options in effect
 */

export const ShowingContext = createContext(/** @type {Showing} */ ({ still: true, stale: false }));
