// The other end of `inFreshProcess`: calls one function, and prints its result.
const [url, name, args] = process.argv.slice(2);
const suite = await import(url);
console.log(JSON.stringify(await suite[name](...JSON.parse(args))));
