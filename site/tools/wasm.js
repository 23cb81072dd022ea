/** Cuts down a WebAssembly binary. What is left stays byte for byte as it was, under its index. */

const HEADER_BYTES = 8;
const EXPORT_SECTION = 7;
const CODE_SECTION = 10;
// No locals, `unreachable`, `end`.
const TRAP = Buffer.of(0, 0, 0x0b);
// The linker keeps one of each set of identical functions, so a short one may serve other libraries.
const SHORT_FUNCTION_BYTES = 64;

/**
 * @param {Buffer} binary
 * @param {(name: string) => boolean} isKept
 */
export function withExports(binary, isKept) {
  return withSection(binary, EXPORT_SECTION, (content) =>
    exportsIn(content).flatMap(({ name, entry }) => (isKept(name) ? [entry] : [])),
  );
}

/**
 * Makes a run of functions trap. A library's functions lie together, in the order of linking.
 * @param {Buffer} binary
 * @param {string} first the export that begins the run
 * @param {string} next the export that follows it
 */
export function withoutFunctions(binary, first, next) {
  const section = sectionsOf(binary).find(({ id }) => id === EXPORT_SECTION);
  const exports = section ? exportsIn(section.content) : [];
  const imports = WebAssembly.Module.imports(new WebAssembly.Module(new Uint8Array(binary)));
  const imported = imports.filter(({ kind }) => kind === "function").length;
  const [start, end] = [first, next].map((wanted) => {
    const found = exports.find(({ name }) => name === wanted);
    if (!found) throw new Error(`This Pyodide does not export ${wanted}.`);
    return found.index - imported;
  });
  return withSection(binary, CODE_SECTION, (content) =>
    bodiesIn(content).map((body, index) =>
      sized(index >= start && index < end && body.length > SHORT_FUNCTION_BYTES ? TRAP : body),
    ),
  );
}

/**
 * @param {Buffer} binary
 * @param {number} wanted a section that is a count, and then as many entries
 * @param {(content: Buffer) => Buffer[]} entriesFrom
 */
function withSection(binary, wanted, entriesFrom) {
  const pieces = sectionsOf(binary).flatMap(({ id, content }) => {
    if (id !== wanted) return [Buffer.of(id), sized(content)];
    const entries = entriesFrom(content);
    return [Buffer.of(id), sized(Buffer.concat([writeNumber(entries.length), ...entries]))];
  });
  return Buffer.concat([binary.subarray(0, HEADER_BYTES), ...pieces]);
}

/** @param {Buffer} binary */
function sectionsOf(binary) {
  return readEach(binary, HEADER_BYTES, (start) => {
    const [content, end] = readSized(binary, start + 1);
    return [{ id: binary[start], content }, end];
  });
}

/** Each is a name, a byte for its kind, and an index. @param {Buffer} content */
function exportsIn(content) {
  return readEach(content, readNumber(content, 0)[1], (start) => {
    const [name, kind] = readSized(content, start);
    const [index, end] = readNumber(content, kind + 1);
    return [{ name: String(name), index, entry: content.subarray(start, end) }, end];
  });
}

/** @param {Buffer} content */
function bodiesIn(content) {
  return readEach(content, readNumber(content, 0)[1], (start) => readSized(content, start));
}

/**
 * The items that lie end to end, from `first` to the last byte.
 * @template T
 * @param {Buffer} bytes
 * @param {number} first
 * @param {(start: number) => [item: T, end: number]} readOne
 */
function readEach(bytes, first, readOne) {
  const items = [];
  for (let start = first; start < bytes.length; ) {
    const [item, end] = readOne(start);
    items.push(item);
    start = end;
  }
  return items;
}

/** @param {Buffer} bytes @param {number} start @returns {[content: Buffer, end: number]} */
function readSized(bytes, start) {
  const [size, content] = readNumber(bytes, start);
  return [bytes.subarray(content, content + size), content + size];
}

/** @param {Buffer} content */
function sized(content) {
  return Buffer.concat([writeNumber(content.length), content]);
}

/**
 * Unsigned LEB128: seven bits a byte, the lowest first, while the top bit says that more follow.
 * @param {Buffer} bytes
 * @param {number} start
 * @returns {[value: number, end: number]}
 */
function readNumber(bytes, start) {
  let value = 0;
  for (let at = start; ; at++) {
    value += (bytes[at] & 0x7f) * 128 ** (at - start);
    if (!(bytes[at] & 0x80)) return [value, at + 1];
  }
}

/** @param {number} value @returns {Buffer} */
function writeNumber(value) {
  if (value < 0x80) return Buffer.of(value);
  return Buffer.concat([Buffer.of((value & 0x7f) | 0x80), writeNumber(value >>> 7)]);
}
