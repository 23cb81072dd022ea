/**
 * Cuts Pyodide's JavaScript down to what our modules can reach.
 *
 * Emscripten wrote it to serve any extension module, so four lists in it name every function that
 * it has, for OpenGL, audio and the rest. With those shortened, esbuild can drop what is left unused.
 */

const OPENING = "async function _createPyodideModule(moduleArg={}){";
const CLOSING = ";return moduleRtn}export default _createPyodideModule;";

const OFFERED_TO_WASM = /(?<=var wasmImports=\{)[^}]*/g;
const OFFERED_TO_CALLERS = /(?<=[;}])Module\["([\w$]+)"\]=[\w$]+;/g;
const SIGNATURES = /(?<=[;}])([\w$]+)\.sig="\w+";/g;
const TAKEN_FROM_WASM =
  /(?<=[;{])([\w$]+)=Module\["\1"\]=wasmExports\["[\w$]+"\](?:\.value>>>0)?;?/g;

// The interpreter only lists their addresses, but each address would cost a module of its own.
const OPENGL = /^(emscripten_gl\w+):.*/;
const NOWHERE = 2 ** 31 - 1;

const PROPERTIES_READ = /\.([\w$]+)|Module\["([\w$]+)"\](?!=[^=])/g;
const EXPORTS_READ = /wasmExports\d*(?:\.([\w$]+)|\["([\w$]+)"\])/g;

/**
 * @param {typeof import("esbuild")} esbuild
 * @param {string} glue
 * @param {Set<string>} imported by any WebAssembly module
 * @param {string} callers all other JavaScript that is given Emscripten's `Module`
 * @returns {{script: string, exports: Set<string>}} and the interpreter's exports that it reads
 */
export function slimGlue(esbuild, glue, imported, callers) {
  const read = namesIn(glue + callers, PROPERTIES_READ);
  let body = rewrite(bodyOf(glue), OFFERED_TO_WASM, (list) =>
    list
      .split(",")
      .filter((entry) => imported.has(entry.split(":")[0]))
      .map((entry) => entry.replace(OPENGL, `$1:${NOWHERE}`))
      .join(),
  );
  body = rewrite(body, OFFERED_TO_CALLERS, (line, name) => (read.has(name) ? line : ""));
  // A direct `eval` might use any name, so esbuild would keep them all. No module of ours needs one.
  body = rewrite(body, /\beval\(/g, () => "(0,eval)(");
  // For `src/engine/linking.js`. The map is made by the first look-up, which may now never come.
  body = rewrite(
    body,
    /rtn=getFunctionAddress\(func\)/g,
    () => "rtn=Module.addressOf?.(func,getFunctionAddress)??getFunctionAddress(func)",
  );
  body = rewrite(body, /functionsInTableMap(?=\.set\(func,ret\))/g, (map) => `${map}?`);

  /** @param {(name: string) => boolean} isUsed */
  const withLinesOf = (isUsed) => {
    /** @type {(line: string, name: string) => string} */
    const ifUsed = (line, name) => (isUsed(name) ? line : "");
    return rewrite(rewrite(body, SIGNATURES, ifUsed), TAKEN_FROM_WASM, ifUsed);
  };
  /** @param {string} code @param {boolean} minify */
  const shaken = (code, minify) =>
    esbuild.transformSync(code, { format: "esm", treeShaking: true, minify }).code;

  // Those two lists would themselves count as uses, so see first what is used without them.
  const bare = withLinesOf(() => false);
  const used = namesIn(shaken(bare, false), /([\w$]+)/g);
  const slim = withLinesOf((name) => used.has(name) || read.has(name));
  return {
    script: `export default async function(moduleArg){var made;${shaken(slim, true)}return made}`,
    exports: namesIn(slim, EXPORTS_READ),
  };
}

/** The function's statements as a module's, since esbuild drops only top-level ones. @param {string} glue */
function bodyOf(glue) {
  const whole = glue.trim();
  if (!whole.startsWith(OPENING) || !whole.endsWith(CLOSING)) throw unfamiliar("its outline");
  return `${whole.slice(OPENING.length, -CLOSING.length)};made=moduleRtn`;
}

/**
 * @param {string} text
 * @param {RegExp} pattern
 * @param {(match: string, name: string) => string} replacement
 */
function rewrite(text, pattern, replacement) {
  if (text.search(pattern) < 0) throw unfamiliar(String(pattern));
  return text.replace(pattern, replacement);
}

/** @param {string} text @param {RegExp} pattern */
function namesIn(text, pattern) {
  return new Set(Array.from(text.matchAll(pattern), (match) => match[1] ?? match[2]));
}

/** @param {string} part */
function unfamiliar(part) {
  return new Error(`This Pyodide's JavaScript is not as tools/glue.js expects: ${part}`);
}
