// Opens and replaces ordinary files, by paths that have been checked.
// Invariant: a file that is replaced has its old contents or its new ones, whenever it is read.
import { randomUUID } from 'node:crypto';
import { constants, type Stats } from 'node:fs';
import { access, lstat, open, rename, rm, type FileHandle } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { errorCode } from '../usage.js';

const { O_APPEND, O_CREAT, O_NOFOLLOW = 0, O_NONBLOCK = 0, O_RDONLY, O_WRONLY, W_OK } = constants;
const PERMISSION_BITS = 0o777;

export const READING = O_RDONLY;
export const APPENDING = O_WRONLY | O_APPEND | O_CREAT;

/** `undefined` if there is nothing at `path`. */
export async function statIfAny(path: string): Promise<Stats | undefined> {
  try {
    return await lstat(path);
  } catch (error) {
    if (['ENOENT', 'ENOTDIR'].includes(errorCode(error) ?? '')) return undefined;
    throw error;
  }
}

/** A pipe or a device can hold a thread of Node's for ever, where no cancel reaches it. */
function checkOrdinary(stats: Stats): void {
  if (stats.isDirectory()) throw new Error('it is a folder, not a file');
  if (!stats.isFile()) throw new Error('it is not an ordinary file');
}

export async function withFile<T>(
  path: string,
  flags: number,
  use: (file: FileHandle, stats: Stats) => Promise<T>,
): Promise<T> {
  const file = await open(path, flags | O_NOFOLLOW | O_NONBLOCK);
  try {
    const stats = await file.stat();
    checkOrdinary(stats);
    return await use(file, stats);
  } finally {
    await file.close();
  }
}

/** Has `fill` write a new file beside `path`, which then takes its place, its owner and its mode. */
export async function replaceFile(
  path: string,
  newMode: number,
  signal: AbortSignal,
  fill: (file: FileHandle) => Promise<void>,
): Promise<void> {
  const old = await statIfAny(path);
  if (old) checkOrdinary(old);
  // A rename would get around a file's being read-only.
  if (old) await access(path, W_OK);
  const mode = (old?.mode ?? newMode) & PERMISSION_BITS;
  const draft = join(dirname(path), `.raffia-${randomUUID()}.tmp`);
  const file = await open(draft, 'wx', mode);
  try {
    try {
      // Only root may give a file away.
      if (old) await Promise.all([file.chmod(mode), file.chown(old.uid, old.gid).catch(() => {})]);
      await fill(file);
      await file.sync();
    } finally {
      await file.close();
    }
    signal.throwIfAborted();
    await rename(draft, path);
  } catch (error) {
    await rm(draft, { force: true });
    throw error;
  }
}
