import { loadPyodide } from "./runtime/pyodide.mjs";

const pyodide = await loadPyodide({ packages: ["scipy"] });
postMessage(
  pyodide.runPython(`
from scipy import stats
float(stats.chi2_contingency([[30, 10], [18, 22]]).pvalue)
`),
);
