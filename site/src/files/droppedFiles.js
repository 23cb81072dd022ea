/**
 * Takes a file dropped anywhere on the page; left alone, the browser would leave the page for it.
 * @param {(file: File) => void} onFile
 * @returns {() => void} stops watching
 */
export function watchDroppedFiles(onFile) {
  const watching = new AbortController();
  /** @param {DragEvent} event */
  function handleDrag(event) {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.documentElement.toggleAttribute("data-dropping", event.type === "dragover");
    const file = event.dataTransfer.files[0];
    if (event.type === "drop" && file) onFile(file);
  }
  for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
    addEventListener(type, handleDrag, { signal: watching.signal });
  }
  return () => watching.abort();
}
