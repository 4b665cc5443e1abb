// Times one piece of Lua in Raffia or in a peer. Each engine has its default settings, and the same driver.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { LUAU_BIN } from './peers.mjs';
import { outputOf } from './measure.mjs';

export const RUNS = 4;

/** Each runs `source` with some functions of numbers as globals, and gives the string that it returns. */
const ENGINES = {
  async Raffia(source, globals) {
    const { Runtime } = await import('../dist/index.js');
    const [result] = await new Runtime({ globals }).run(source);
    return result;
  },

  // The reference is a program of its own, so it has a clock and no other host function.
  Luau(source) {
    const folder = mkdtempSync(join(tmpdir(), 'raffia-bench-'));
    try {
      const file = join(folder, 'program.luau');
      writeFileSync(file, `local now = os.clock print((function() ${source} end)())`);
      return outputOf(LUAU_BIN, '-O2', file);
    } finally {
      rmSync(folder, { recursive: true });
    }
  },

  async wasmoon(source, globals) {
    const { LuaFactory } = await import('wasmoon');
    const engine = await new LuaFactory().createEngine();
    for (const [name, value] of Object.entries(globals)) engine.global.set(name, value);
    return engine.doString(source);
  },

  async 'luau-web'(source, globals) {
    const { LuauState } = await import('luau-web');
    const state = await LuauState.createAsync(globals);
    const [result] = await state.loadstring(source, 'program', true)();
    return result;
  },

  async fengari(source, globals) {
    const { lua, lauxlib, lualib, to_luastring: toBytes } = (await import('fengari')).default;
    const state = lauxlib.luaL_newstate();
    lualib.luaL_openlibs(state);
    for (const [name, hostFunction] of Object.entries(globals)) {
      lua.lua_register(state, toBytes(name), (caller) => {
        lua.lua_pushnumber(caller, hostFunction(lua.lua_tonumber(caller, 1)));
        return 1;
      });
    }
    if (lauxlib.luaL_dostring(state, toBytes(source))) throw new Error(lua.lua_tojsstring(state, -1));
    return lua.lua_tojsstring(state, -1);
  },
};

/** Runs `program` several times in one state, and gives the milliseconds of each run. */
export async function timeRuns(engine, program, globals = {}) {
  const driver = `local function program() ${program}
    end
    local times = {}
    for run = 1, ${RUNS} do
      local start = now()
      program()
      times[run] = (now() - start) * 1000
    end
    return table.concat(times, ' ')`;
  const times = await ENGINES[engine](driver, { ...globals, now: () => performance.now() / 1000 });
  return times.split(' ').map(Number);
}
