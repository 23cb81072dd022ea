/** What the visitor can do to the request. */

import { AUTO, findExample } from "./declared.js";
import {
  EMPTY_REQUEST,
  isBlank,
  isSameTable,
  withAction,
  withAnalysis,
  withOptions,
} from "./request.js";
import { readSavedFile } from "./savedWork.js";
import { reportUnreadable, session, submit } from "./session.js";
import { deleteCopies, readCopy } from "./storedCopies.js";

/** @import { Action, OptionValue, Request } from "../types.js" */

const TABLE_TYPING_WAIT = 150;
// A half-typed model or ratio is nearly always refused, so options wait longer.
const OPTION_TYPING_WAIT = 500;

function analysisThatRan() {
  const { report, request } = session.get();
  return report?.analysis ?? request.analysis;
}

/** What Undo should bring back if the table is replaced now: the last that was the visitor's own. */
function worthRestoring() {
  const { request, replaced } = session.get();
  return request.text.trim().length > 1 && !findExample(request) ? request : replaced;
}

/**
 * Puts another table in place of the present one.
 * @param {Request} request
 */
export function openRequest(request) {
  submit(request, { changes: { report: null, replaced: worthRestoring() } });
}

/**
 * A corrected table keeps its analysis and options; another table starts afresh.
 * @param {string} text
 * @param {{typed?: boolean}} [how]
 */
export function setText(text, { typed = false } = {}) {
  const { request } = session.get();
  // Among the first few keystrokes, each one changes most of the text.
  const isKeystroke = typed && !isBlank(text) && Math.abs(text.length - request.text.length) <= 1;
  if (!isKeystroke && !isSameTable(request.text, text)) openRequest({ ...EMPTY_REQUEST, text });
  else if (typed) submit({ ...request, text }, { gesture: "table", wait: TABLE_TYPING_WAIT });
  else submit({ ...request, text }, { changes: { replaced: worthRestoring() } });
}

export function clearTable() {
  openRequest(EMPTY_REQUEST);
  deleteCopies("this tab");
}

export function undoReplacement() {
  const { replaced } = session.get();
  if (replaced) submit(replaced, { changes: { report: null, replaced: null } });
}

/** @param {Request} request */
function submitAnalysis(request) {
  const staysTheSame = request.analysis === AUTO || request.analysis === analysisThatRan();
  submit(request, staysTheSame ? {} : { changes: { report: null } });
}

/** @param {string} analysis */
export function chooseAnalysis(analysis) {
  submitAnalysis(withAnalysis(session.get().request, analysis));
}

/** @param {Action} action */
export function takeAction(action) {
  submitAnalysis(withAction(session.get().request, action, analysisThatRan()));
}

/**
 * @param {string} name
 * @param {OptionValue} value `null` goes back to the default or the guess
 * @param {{typed?: boolean}} [how]
 */
export function setOption(name, value, { typed = false } = {}) {
  const request = withOptions(session.get().request, { [name]: value }, analysisThatRan());
  submit(request, typed ? { gesture: `option ${name}`, wait: OPTION_TYPING_WAIT } : {});
}

/** @param {File} file */
export function openSavedFile(file) {
  readSavedFile(file).then(openRequest, reportUnreadable);
}

/** @param {string} id */
export function openStoredCopy(id) {
  readCopy(id).then(openRequest, reportUnreadable);
}
