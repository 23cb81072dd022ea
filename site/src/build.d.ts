/** The modules that the build supplies; see `tools/bundle.js`. */

declare module "tablestats:catalogue" {
  const catalogue: import("./types.js").Catalogue;
  export default catalogue;
}

/** The path of the worker's script in the site. */
declare module "tablestats:worker" {
  const path: string;
  export default path;
}

/** The runtime's files, as `tablestats/bundle/runtime.py` packs them. */
declare module "tablestats:runtime" {
  const runtime: {
    parts: Record<string, { path: string; size: number }>;
    lock: import("pyodide").Lockfile;
  };
  export default runtime;
}

/** Every path of the site with the key it is stored under, and the page's main script. */
declare module "tablestats:files" {
  const files: { keys: Record<string, string>; script: string };
  export default files;
}
