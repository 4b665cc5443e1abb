// `--trace`: writes trace events to a file as they come.
// Invariant: the file is whole JSON once the process has exited, however that came about.
import { appendFileSync, openSync } from 'node:fs';
import type { TraceEvent } from '../index.js';
import { describeFileError, UsageError } from '../node/usage.js';
import { Exit } from './exit.js';
import { printError } from './output.js';

const BUFFERED_LENGTH = 65_536;

export function openTraceFile(file: string): (event: TraceEvent) => void {
  const problem = (error: unknown): string => `cannot write ${file}: ${describeFileError(error)}`;
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, 'w');
  } catch (error) {
    throw new UsageError(problem(error));
  }
  let buffered = '{"traceEvents":[';
  let separator = '\n';
  const flush = (): void => {
    try {
      if (descriptor !== undefined) appendFileSync(descriptor, buffered);
    } catch (error) {
      descriptor = undefined;
      printError(`raffia: ${problem(error)}`);
    }
    buffered = '';
  };
  process.on('exit', () => {
    buffered += '\n]}\n';
    flush();
    if (descriptor === undefined) process.exitCode ||= Exit.failure;
  });
  return (event) => {
    buffered += separator + JSON.stringify(event);
    separator = ',\n';
    if (buffered.length > BUFFERED_LENGTH) flush();
  };
}
