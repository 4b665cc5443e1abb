// Small buffers share blocks of memory, which nobody must be able to tell.
import { expect, it } from 'vitest';
import { Runtime } from '../../src/index.js';
import { runLuau } from '../support/run-luau.js';

it("keeps each buffer's bytes from all others", () => {
  const source = `
    local buffers, faults = {}, 0
    for size = 0, 300 do
      local b = buffer.create(size)
      if buffer.tostring(b) ~= string.rep('\\0', size) then faults += 1 end
      buffer.fill(b, 0, size)
      buffer.copy(b, size // 2, b, 0, size // 2)
      buffer.copy(b, 0, buffer.fromstring(buffer.tostring(b)))
      if pcall(buffer.writeu8, b, size, 1) or pcall(buffer.readbits, b, size * 8, 1) then faults += 1 end
      buffers[size] = b
    end
    for size, b in buffers do
      if buffer.tostring(b) ~= string.rep(string.char(size % 256), size) then faults += 1 end
    end
    print(#buffers, faults)`;
  expect(runLuau(source)).toBe('300\t0');
});

it('gives the host the bytes of one buffer and no more', async () => {
  const source = `return buffer.fromstring('one'), buffer.fromstring('other')`;
  const [bytes] = (await new Runtime().run(source)) as Uint8Array[];
  expect(Buffer.from(bytes.buffer).toString()).toBe('one');
});
