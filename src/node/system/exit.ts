// How `process.exit` reaches the host: as the cause of a stop.
import type { ScriptServices } from '../../script/services.js';

export function exitScript(script: ScriptServices, exitCode: number): void {
  script.stop('stopped', `the script called process.exit(${exitCode})`, { exitCode });
}

/** The status that a script gave to `process.exit`, if `error` is how that ended it. */
export function exitCodeOf(error: unknown): number | undefined {
  const { kind, cause } = Object(error) as { kind?: string; cause?: { exitCode?: unknown } };
  return kind === 'stopped' && typeof cause?.exitCode === 'number' ? cause.exitCode : undefined;
}
