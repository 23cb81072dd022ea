/**
 * Half of a return visit would go on importing the analysis and running it for the first time. So
 * a second worker, which never sees the visitor's data, does that once and keeps a snapshot.
 */

import catalogue from "tablestats:catalogue";
import { Connection } from "./connection.js";

/** Resolves when it is over, well or not: a failure leaves the plain snapshot in place. */
export function rehearse() {
  const rehearsal = catalogue.analyses.flatMap(({ name }) => {
    const { request } = catalogue.examples.find(({ request }) => request.analysis === name) ?? {};
    return request ? [request, { ...request, analysis: "auto", options: {} }] : [];
  });
  return new Promise((resolve) => {
    const connection = new Connection({ rehearsal }, () => {
      connection.close();
      resolve(undefined);
    });
  });
}
