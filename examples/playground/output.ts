// The output pane: the last lines that a script has printed, and how it failed.
// Invariant: a script's text becomes text nodes and nothing else, and the pane's size is bounded.
import type { ScriptError } from 'raffia';

const MAX_LINES = 500;
const MAX_LINE_LENGTH = 2000;
const MAX_CHARACTERS = 50_000;

export interface FailedLine {
  number: number;
  text: string;
  goThere(): void;
}

function shorten(text: string): string {
  if (text.length <= MAX_LINE_LENGTH) return text;
  return `${text.slice(0, MAX_LINE_LENGTH)}… (${text.length.toLocaleString('en')} characters)`;
}

function element(tag: string, text: string): HTMLElement {
  return Object.assign(document.createElement(tag), { textContent: text });
}

export class Output {
  private readonly printed = new Text();
  private lines: string[] = [];
  private count = 0;
  private shownCount = 0;

  constructor(
    private readonly pane: HTMLElement,
    private readonly note: HTMLElement,
  ) {
    pane.replaceChildren(this.printed);
    note.textContent = '';
  }

  /** Touches no element, so a script may call it as often as it likes. */
  print(line: string): void {
    this.count++;
    if (this.lines.push(shorten(line)) === 2 * MAX_LINES) this.lines = this.lines.slice(MAX_LINES);
  }

  draw(): void {
    if (this.shownCount === this.count) return;
    this.shownCount = this.count;
    const { pane, count } = this;
    const isAtEnd = pane.scrollTop + pane.clientHeight >= pane.scrollHeight - 4;
    const shown = this.lines.slice(-MAX_LINES);
    let characters = shown.reduce((sum, line) => sum + line.length, 0);
    while (characters > MAX_CHARACTERS) characters -= shown.shift()!.length;
    this.printed.data = shown.join('\n');
    const isAll = shown.length === count;
    this.note.textContent = isAll ? '' : `the last ${shown.length} of ${count.toLocaleString('en')} lines`;
    if (isAtEnd) pane.scrollTop = pane.scrollHeight;
  }

  showFailure({ message, fiber, launchedAt, traceback }: ScriptError, line: FailedLine | undefined): void {
    this.draw();
    const box = Object.assign(document.createElement('div'), { className: 'failure' });
    box.append(element('strong', shorten(message)));
    if (line !== undefined) {
      box.appendChild(element('button', `${line.number} | ${shorten(line.text)}`)).onclick = line.goThere;
    }
    if (fiber) box.append(shorten(`in fiber '${fiber}'${launchedAt ? `, launched at ${launchedAt}` : ''}`));
    if (traceback) box.append(element('div', shorten(traceback).replace(/^/gm, '  ')));
    this.pane.append(box);
    box.scrollIntoView({ block: 'nearest' });
  }
}
