// Says in plain words what is wrong with the files and options that a user has given.
import { statSync } from 'node:fs';
import { messageOf } from '../events/errors.js';

/** Wrong usage, or a file that cannot be read. Only its message is shown. */
export class UsageError extends Error {
  override name = 'UsageError';
}

const FILE_PROBLEMS: Record<string, string> = {
  ENOENT: 'no such file or folder',
  ENOTDIR: 'no such file or folder',
  EISDIR: 'it is a folder, not a file',
  EACCES: 'permission denied',
  EPERM: 'the system does not permit it',
  EEXIST: 'it exists already',
  ENOTEMPTY: 'the folder is not empty',
  ENAMETOOLONG: 'the name is too long',
  EROFS: 'the disk is read-only',
  ENOSPC: 'the disk is full',
};

const PEER_HAS_GONE = ['EPIPE', 'ECONNRESET', 'EOF', 'ERR_STREAM_DESTROYED', 'ERR_STREAM_PREMATURE_CLOSE'];

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** Whether a read or a write has failed only because the other end of its pipe or socket has gone. */
export function isPeerGone(error: unknown): boolean {
  return PEER_HAS_GONE.includes(errorCode(error) ?? '');
}

export function describeFileError(error: unknown): string {
  return FILE_PROBLEMS[errorCode(error) ?? ''] ?? messageOf(error);
}

export function checkFolder(folder: string): void {
  try {
    if (!statSync(folder).isDirectory()) throw new Error('it is not a folder');
  } catch (error) {
    throw new UsageError(`--path ${folder}: ${describeFileError(error)}`);
  }
}
