// Turns figures into Markdown.
import { execFileSync } from 'node:child_process';
import { pathOf } from './measure.mjs';

const significant = new Intl.NumberFormat('en-US', { maximumSignificantDigits: 3 });

/** Three significant digits, or a dash for what was not measured. */
export function figure(value, unit = '') {
  return value === undefined ? '–' : `${significant.format(value)}${unit}`;
}

export const count = (value) => value.toLocaleString('en-US');

export const megabytes = (bytes) => `${(bytes / 1e6).toFixed(1)} MB`;

/** A peer's time, and how many times ours that is. */
export function beside(ours, theirs, unit) {
  return theirs === undefined ? figure(theirs) : `${figure(theirs, unit)} (${figure(theirs / ours, '×')})`;
}

export function printParagraph(...sentences) {
  console.log(`${sentences.join('\n')}\n`);
}

export function printTable(titles, rows) {
  for (const cells of [titles, titles.map(() => '---'), ...rows]) console.log(`| ${cells.join(' | ')} |`);
  console.log();
}

/** Runs a benchmark that prints its own plain text, and shows that as a block. */
export function printOutputOf(script, args) {
  console.log('```text');
  try {
    execFileSync(process.execPath, [pathOf(script), ...args], { stdio: 'inherit' });
  } finally {
    console.log('```\n');
  }
}
