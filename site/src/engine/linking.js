/**
 * Links the extension modules before Python starts, so that all code and data lie at the same
 * addresses in the build and in every browser. That is what lets one image serve them all.
 */

import { LIBRARY } from "./library.js";

/** The compiled `.so` files, by their path in the library. @typedef {Map<string, WebAssembly.Module>} Extensions */

/**
 * Emscripten asks whether each function that it links has a place in the table yet. Safari does not
 * always recognise one that has, and finding out is slow, so the build's answers are given again.
 * @typedef {{interpreter: number[], extensions: number[]}} Addresses in turn; 0 for a new one
 */

export class Linker {
  /** @type {Addresses} */
  addresses;
  /** @type {any} */
  #emscripten;
  #isReplay;

  /** @param {Addresses} [addresses] without them, they are looked up and noted */
  constructor(addresses) {
    this.#isReplay = Boolean(addresses);
    this.addresses = addresses ?? { interpreter: [], extensions: [] };
  }

  /** @param {any} emscripten before it starts; `tools/glue.js` has it ask `addressOf` */
  attachTo(emscripten) {
    this.#emscripten = emscripten;
    this.#answerFrom(this.addresses.interpreter);
  }

  /** @param {Extensions} extensions */
  link(extensions) {
    const emscripten = this.#emscripten;
    if (!emscripten.HEAP32[trampolineWord(emscripten)]) emscripten.wasmTable.grow(1);
    this.#answerFrom(this.addresses.extensions);
    for (const [path, module] of extensions) {
      const name = `${LIBRARY}/${path}`;
      emscripten.preloadedWasm[name] = emscripten.loadWebAssemblyModule(module, {}, name, {});
    }
    emscripten.addressOf = undefined;
  }

  /** @param {number[]} answers */
  #answerFrom(answers) {
    let next = 0;
    /** @type {(wanted: Function, lookUp: (wanted: Function) => number) => number} */
    this.#emscripten.addressOf = (wanted, lookUp) => {
      if (!this.#isReplay) answers.push(lookUp(wanted));
      // The one question that the build was not asked is about the trampoline, which is new.
      return answers[next++] ?? 0;
    };
  }
}

/**
 * Where Python keeps its pointer to a helper that only some browsers can run. That word, and the
 * helper's place in the table of functions, are all that differs between browsers.
 * @param {any} emscripten
 */
export function trampolineWord(emscripten) {
  const offset = emscripten.HEAP32[emscripten.__PyEM_EMSCRIPTEN_TRAMPOLINE_OFFSET / 4];
  return (emscripten.__PyRuntime + offset) / 4;
}

/**
 * Compiled code holds addresses too, where no checksum of the memory would see them.
 * @param {any} emscripten
 * @returns {[functions: number, addresses: number]} the same wherever the linking is
 */
export function summariseLinks({ wasmTable, GOT }) {
  // Importing ctypes leaves an empty slot at the end.
  let functions = wasmTable.length;
  while (wasmTable.get(functions - 1) === null) functions--;
  let addresses = 0;
  for (const name in GOT) addresses = (addresses + GOT[name].value * name.length) % 2 ** 31;
  return [functions, addresses];
}
