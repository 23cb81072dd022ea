/** What Python has freed still holds its last contents, which would only add to the download. */

// Emscripten's allocator, dlmalloc, lays its chunks end to end. Each starts with two words, the
// second of which is its size and two flags. A free one goes on with up to six words of links.
const SIZE_WORD = 1;
const IN_USE = 2;
const FLAGS = 7;
const FREE_HEADER_BYTES = 32;

/** @param {any} emscripten */
export function clearFreedMemory(emscripten) {
  const { HEAPU8: memory, HEAPU32: words } = emscripten;
  const top = emscripten._sbrk(0);
  const head = (/** @type {number} */ chunk) => words[chunk / 4 + SIZE_WORD];
  let chunk = emscripten._emscripten_stack_get_base();
  // The allocator keeps a few words at the very end for itself.
  while (chunk < top - 2 * FREE_HEADER_BYTES) {
    const next = chunk + (head(chunk) & ~FLAGS);
    if (next <= chunk || next > top) throw new Error("The heap is not laid out as dlmalloc's is.");
    if (!(head(chunk) & IN_USE)) memory.fill(0, chunk + FREE_HEADER_BYTES, next);
    chunk = next;
  }
}
