// The bundler turns a Luau file into its text.
declare module '*.luau' {
  const source: string;
  export default source;
}
