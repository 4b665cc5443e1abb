// The calls of the module `fs`.
// Invariant: each checks its paths before it touches them, and no move comes between a check and its use.
import type { Stats } from 'node:fs';
import { mkdir, readdir, rename, rm, unlink, writeFile } from 'node:fs/promises';
import PQueue from 'p-queue';
import { isMap } from '../../events/values.js';
import { errorCode } from '../usage.js';
import { APPENDING, READING, replaceFile, statIfAny, withFile } from './file-access.js';
import { LineSource } from './lines.js';
import { explain, shorten } from './operations.js';
import { isWithin, PathGuard } from './paths.js';
import type { Permissions } from './permissions.js';
import { SharedLock } from './shared-lock.js';

const MAX_FILE_BYTES = 256 * 1024 * 1024;
const BLOCK_BYTES = 256 * 1024;
const NEW_FILE_MODE = 0o666;
const WRITE_BITS = 0o222;
/** So that ten thousand fibers do not use up the process's file descriptors. */
const MAX_CALLS = 32;

/** A move is the one way in which a script can put a link on a path, so it runs alone. */
const moves = new SharedLock();
const calls = new PQueue({ concurrency: MAX_CALLS });

function inTurn<T>(signal: AbortSignal | undefined, task: () => Promise<T>): Promise<T> {
  return moves.together(() => calls.add(() => (signal?.throwIfAborted(), task())));
}

function kindOf(stats: Stats): string {
  return stats.isFile() ? 'file' : stats.isDirectory() ? 'dir' : 'other';
}

/** `overwrite` is a boolean, or a table with one under that name. */
async function checkVacant(path: string, overwrite: unknown): Promise<void> {
  const mayOverwrite = (isMap(overwrite) ? overwrite.overwrite : overwrite) ?? false;
  if (typeof mayOverwrite !== 'boolean') throw new Error('overwrite must be a boolean');
  if (!mayOverwrite && (await statIfAny(path)))
    throw new Error('the target exists; pass true to overwrite it');
}

function copyFile(source: string, target: string, signal: AbortSignal): Promise<void> {
  return withFile(source, READING, (original, { mode }) =>
    replaceFile(target, mode, signal, (copy) => writeFile(copy, original.createReadStream(), { signal })),
  );
}

export class Files {
  private constructor(
    private readonly readable: PathGuard,
    private readonly writable: PathGuard,
  ) {}

  static async open({ read, write }: Permissions, folder: string): Promise<Files> {
    return new Files(
      await PathGuard.open('read', read, folder),
      await PathGuard.open('write', write, folder),
    );
  }

  readFile(path: string, signal: AbortSignal): Promise<Uint8Array> {
    return inTurn(signal, async () =>
      withFile(await this.readable.target(path), READING, (file, { size }) => {
        if (size <= MAX_FILE_BYTES) return file.readFile({ signal });
        throw new Error(`it has ${size} bytes, over the limit of ${MAX_FILE_BYTES}; read it with fs.lines`);
      }),
    );
  }

  writeFile(path: string, contents: Uint8Array, signal: AbortSignal): Promise<void> {
    return inTurn(signal, async () => {
      const target = await this.writable.target(path);
      await replaceFile(target, NEW_FILE_MODE, signal, (file) => file.writeFile(contents, { signal }));
    });
  }

  appendFile(path: string, contents: Uint8Array, signal: AbortSignal): Promise<void> {
    return inTurn(signal, async () =>
      withFile(await this.writable.target(path), APPENDING, async (file) => {
        // In one write where the system allows, so that the appends of several fibers do not mix.
        for (let done = 0; done < contents.length;) done += (await file.write(contents, done)).bytesWritten;
      }),
    );
  }

  readDir(path: string, signal: AbortSignal): Promise<string[]> {
    return inTurn(signal, async () => (await readdir(await this.readable.target(path))).sort());
  }

  writeDir(path: string, signal: AbortSignal): Promise<void> {
    return inTurn(
      signal,
      async () => void (await mkdir(await this.writable.target(path), { recursive: true })),
    );
  }

  removeFile(path: string, signal: AbortSignal): Promise<void> {
    return inTurn(signal, async () => unlink(await this.writable.entry(path)));
  }

  removeDir(path: string, signal: AbortSignal): Promise<void> {
    return inTurn(signal, async () => {
      const entry = await this.writable.entry(path);
      if ((await statIfAny(entry))?.isDirectory() === false) throw new Error('it is not a folder');
      await rm(entry, { recursive: true });
    });
  }

  async metadata(path: string, signal: AbortSignal): Promise<object> {
    const stats = await this.stat(path, signal);
    if (stats === undefined) return { exists: false };
    return {
      exists: true,
      kind: kindOf(stats),
      size: stats.size,
      createdAt: stats.birthtimeMs / 1000,
      modifiedAt: stats.mtimeMs / 1000,
      accessedAt: stats.atimeMs / 1000,
      permissions: { readOnly: (stats.mode & WRITE_BITS) === 0 },
    };
  }

  async isFile(path: string, signal: AbortSignal): Promise<boolean> {
    return (await this.stat(path, signal))?.isFile() ?? false;
  }

  async isDir(path: string, signal: AbortSignal): Promise<boolean> {
    return (await this.stat(path, signal))?.isDirectory() ?? false;
  }

  move(from: string, to: string, overwrite: unknown, signal: AbortSignal): Promise<void> {
    return moves.alone(async () => {
      const [source, target] = [await this.writable.entry(from), await this.writable.entry(to)];
      // Or a script could move what it may not read to where it may.
      await this.readable.entry(from);
      await checkVacant(target, overwrite);
      if (source !== target && isWithin(source, target)) throw new Error('the target is inside the source');
      signal.throwIfAborted();
      try {
        await rename(source, target);
      } catch (error) {
        if (errorCode(error) !== 'EXDEV') throw error;
        if (!(await statIfAny(source))?.isFile()) throw new Error('only a file can move to another disk');
        await copyFile(source, target, signal);
        await unlink(source);
      }
    });
  }

  copy(from: string, to: string, overwrite: unknown, signal: AbortSignal): Promise<void> {
    return inTurn(signal, async () => {
      const [source, target] = [await this.readable.target(from), await this.writable.target(to)];
      await checkVacant(target, overwrite);
      await copyFile(source, target, signal);
    });
  }

  /** The file is opened anew for each block, so a loop that is left early leaves nothing open. */
  async lines(path: string): Promise<LineSource> {
    let first: Stats | undefined;
    let position = 0;
    let reading: Promise<void> | undefined;
    const readBlock = async (): Promise<void> =>
      withFile(await this.readable.target(path), READING, async (file, stats) => {
        first ??= stats;
        if (stats.ino !== first.ino || stats.dev !== first.dev) throw new Error('it was replaced meanwhile');
        const { buffer, bytesRead } = await file.read(
          Buffer.allocUnsafe(BLOCK_BYTES),
          0,
          BLOCK_BYTES,
          position,
        );
        position += bytesRead;
        if (bytesRead > 0) source.add(buffer.subarray(0, bytesRead));
        if (bytesRead === 0 || position === stats.size) source.add(undefined);
      });
    const source: LineSource = new LineSource(`fs.lines '${shorten(path)}'`, () => {
      return (reading ??= inTurn(undefined, readBlock)
        .catch((error) => source.fail(error))
        .finally(() => (reading = undefined)));
    });
    await inTurn(undefined, readBlock).catch((error) => Promise.reject(explain('fs.lines', [path], error)));
    return source;
  }

  private stat(path: string, signal: AbortSignal): Promise<Stats | undefined> {
    return inTurn(signal, async () => statIfAny(await this.readable.target(path)));
  }
}
