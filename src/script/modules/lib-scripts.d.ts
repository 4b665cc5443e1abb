/** Made at build time by tools/lib-scripts.mjs. */
declare module 'virtual:lib-scripts' {
  /** The source of each file in lib-scripts/, as bytes, by its path without the extension. */
  const sources: ReadonlyMap<string, string>;
  export default sources;
}

/** The same for lib-scripts/node/, which the `raffia` entry leaves out. */
declare module 'virtual:lib-scripts/node' {
  const sources: ReadonlyMap<string, string>;
  export default sources;
}
