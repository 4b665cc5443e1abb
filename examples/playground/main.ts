// Joins the page's parts, and runs the script. That needs no worker: the runtime leaves the page its turns.
// Invariant: the page shows one run, and nothing that an earlier one still does reaches it.
import { Runtime, type Script, type ScriptError } from 'raffia';
import { Editor } from './editor.js';
import { EXAMPLES, loadDraft, saveDraft } from './examples.js';
import { Output, type FailedLine } from './output.js';
import { Recording } from './recording.js';
import { formatTime, Timeline } from './timeline.js';
import { weather } from './weather.js';

const SCRIPT_NAME = 'script.luau';
const POSITION = /\bscript\.luau:([1-9]\d*)/;
/** A script and the drawing share one thread, so the script gets the frames in between. */
const DRAW_EVERY_MS = 30;

const byId = <Kind extends HTMLElement>(id: string): Kind => document.getElementById(id) as Kind;
const menu = byId<HTMLSelectElement>('examples');
const stopButton = byId<HTMLButtonElement>('stop');
const editor = new Editor(byId('editor'), keepDraft);
const timeline = new Timeline(byId('timeline'), byId('detail'));
let output: Output;
let script: Script | undefined;

function keepDraft(): void {
  saveDraft(menu.value, editor.text);
  byId('reset').hidden = editor.text === EXAMPLES[menu.value];
}

function setStatus(text: string): void {
  byId('status').textContent = text;
  stopButton.disabled = script === undefined;
}

function draw(): void {
  output.draw();
  timeline.draw();
  for (const [status, count] of Object.entries(timeline.recording.counts)) {
    byId(status).textContent = count.toLocaleString('en');
  }
}

async function drawWhileRunning(shown: Script): Promise<void> {
  while (script === shown) {
    draw();
    await new Promise((resolve) => setTimeout(() => requestAnimationFrame(resolve), DRAW_EVERY_MS));
  }
}

function clear(): void {
  void script?.stop();
  script = undefined;
  output = new Output(byId('output'), byId('dropped'));
  timeline.recording = new Recording();
  editor.clearMark();
  draw();
}

function findLine({ message, traceback }: ScriptError, source: string): FailedLine | undefined {
  const number = Number(POSITION.exec(`${message}\n${traceback}`)?.[1]);
  const text = source.split('\n')[number - 1]?.trim();
  return text === undefined ? undefined : { number, text, goThere: () => editor.goToLine(number) };
}

function start(source: string): Script {
  const { recording } = timeline;
  const print = output.print.bind(output);
  const runtime = new Runtime({
    print,
    logger: { debug() {}, info: print, warning: (text) => print(`warning: ${text}`) },
    trace: (event) => recording.add(event),
  });
  runtime.api('Weather', weather);
  return runtime.start(source, { name: SCRIPT_NAME });
}

async function run(): Promise<void> {
  clear();
  const source = editor.text;
  const started = (script = start(source));
  setStatus('Running…');
  void drawWhileRunning(started);
  const failure = await started.result.then(
    () => undefined,
    (error: ScriptError) => error,
  );
  if (script !== started) return;
  script = undefined;
  draw();
  const time = formatTime(timeline.recording.duration);
  if (failure === undefined) return setStatus(`Finished in ${time}`);
  if (failure.kind === 'stopped') return setStatus(`Stopped after ${time}`);
  const line = findLine(failure, source);
  output.showFailure(failure, line);
  if (line !== undefined && editor.text === source) editor.markLine(line.number);
  setStatus(line === undefined ? 'Failed' : `Failed at line ${line.number}`);
}

function openExample(): void {
  editor.open(loadDraft(menu.value));
  keepDraft();
  clear();
  setStatus('Ctrl+Enter runs the script');
}

function onKey(event: KeyboardEvent): void {
  if (!(event.ctrlKey || event.metaKey) || !['Enter', '.'].includes(event.key)) return;
  event.preventDefault();
  event.stopPropagation();
  void (event.key === 'Enter' ? run() : script?.stop());
}

menu.append(...Object.keys(EXAMPLES).map((title) => new Option(title)));
menu.onchange = openExample;
byId('run').onclick = run;
stopButton.onclick = () => script?.stop();
byId('reset').onclick = () => editor.replace(EXAMPLES[menu.value]);
// Before the editor, to which Ctrl+Enter means a new line.
addEventListener('keydown', onKey, { capture: true });
openExample();
// The built-in modules are compiled on first use, which would show as a long first turn of `main`.
void new Runtime().run("require 'leap' require 'WaitQueue' require('fiber').timeout(1, task.wait, 0)");
