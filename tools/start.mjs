// `npm start` runs the example of the main job, and `npm start -- FILE` a script of your own.
// npm has moved to the project's root, but FILE is meant from where the command was typed.
process.chdir(process.env.INIT_CWD ?? '.');
await import(process.argv.length > 2 ? '../dist/cli.js' : '../examples/http-requests/main.mjs');
