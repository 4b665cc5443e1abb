// CodeMirror, set up for Luau: colours, completion of the built-in modules, and a mark on a failed line.
import { autocompletion, closeBrackets, closeBracketsKeymap } from '@codemirror/autocomplete';
import type { CompletionContext, CompletionResult } from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap, indentWithTab } from '@codemirror/commands';
import { bracketMatching, HighlightStyle, indentOnInput, indentUnit } from '@codemirror/language';
import { StreamLanguage, syntaxHighlighting } from '@codemirror/language';
import { lua } from '@codemirror/legacy-modes/mode/lua';
import { EditorState, StateEffect, StateField, type Extension } from '@codemirror/state';
import { Decoration, EditorView, keymap, lineNumbers, type DecorationSet } from '@codemirror/view';
import { tags } from '@lezer/highlight';
import { Runtime } from 'raffia';

const luau = StreamLanguage.define({
  ...lua,
  token(stream, state) {
    if (stream.match(/^`(\\.|[^\\`])*`/)) return 'string';
    if (stream.match(/^(continue\b|(export )?type(?= \w))/)) return 'keyword';
    return lua.token(stream, state);
  },
});

const COLOURS = HighlightStyle.define([
  { tag: tags.keyword, color: 'var(--keyword)' },
  { tag: tags.string, color: 'var(--string)' },
  { tag: tags.number, color: 'var(--number)' },
  { tag: tags.standard(tags.variableName), color: 'var(--builtin)' },
  { tag: tags.comment, color: 'var(--faint)' },
]);

const THEME = EditorView.theme({
  '&': { height: '100%' },
  '&.cm-focused': { outline: 'none' },
  '.cm-scroller': { font: '13px/1.55 var(--mono)' },
  '&.cm-editor .cm-content': { padding: '8px 0', caretColor: 'var(--text)' },
  '&.cm-editor .cm-gutters': {
    padding: '0 6px',
    border: 0,
    background: 'var(--pane)',
    color: 'var(--faint)',
  },
  '&.cm-editor .cm-tooltip': { border: '1px solid var(--rule)', background: 'var(--pane)' },
  '.failed-line': { background: 'color-mix(in srgb, var(--error) 16%, transparent)' },
});

const LIST_MEMBERS = `local name = ...
  local names = host.array {}
  for key in getfenv()[name] or require(name) do table.insert(names, key) end
  return names`;

/** After `name.`, asks a script of its own what the library or the built-in module of that name holds. */
async function completeMember(context: CompletionContext): Promise<CompletionResult | null> {
  const typed = context.matchBefore(/\w+\.\w*/);
  if (typed === null) return null;
  const [name] = typed.text.split('.');
  const [members = []] = await new Runtime().run(LIST_MEMBERS, { args: [name] }).catch(() => []);
  const options = (members as unknown[]).filter((key) => typeof key === 'string').map((label) => ({ label }));
  return { from: typed.from + name.length + 1, options, validFor: /^\w*$/ };
}

const setMarks = StateEffect.define<DecorationSet>();
const marks = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(current, { docChanged, effects }) {
    return effects.find((effect) => effect.is(setMarks))?.value ?? (docChanged ? Decoration.none : current);
  },
  provide: (field) => EditorView.decorations.from(field),
});

export class Editor {
  private readonly view: EditorView;
  private readonly extensions: Extension;

  constructor(parent: HTMLElement, onChange: () => void) {
    this.view = new EditorView({ parent });
    this.extensions = [
      [luau, syntaxHighlighting(COLOURS), indentUnit.of('    '), indentOnInput(), bracketMatching()],
      [THEME, lineNumbers(), marks, history(), closeBrackets()],
      autocompletion({ override: [completeMember], icons: false }),
      keymap.of([...closeBracketsKeymap, ...defaultKeymap, ...historyKeymap, indentWithTab]),
      EditorView.contentAttributes.of({ 'aria-label': 'Script' }),
      EditorView.updateListener.of(({ docChanged }) => docChanged && onChange()),
    ];
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** Shows another script, with a history of its own. */
  open(text: string): void {
    this.view.setState(EditorState.create({ doc: text, extensions: this.extensions }));
  }

  /** A change that can be undone. */
  replace(text: string): void {
    this.view.dispatch({ changes: { from: 0, to: this.view.state.doc.length, insert: text } });
  }

  markLine(line: number): void {
    const start = this.startOf(line);
    const mark = Decoration.line({ class: 'failed-line' }).range(start);
    this.view.dispatch({ effects: [setMarks.of(Decoration.set(mark)), EditorView.scrollIntoView(start)] });
  }

  clearMark(): void {
    this.view.dispatch({ effects: setMarks.of(Decoration.none) });
  }

  goToLine(line: number): void {
    this.view.dispatch({ selection: { anchor: this.startOf(line) }, scrollIntoView: true });
    this.view.focus();
  }

  private startOf(line: number): number {
    const { doc } = this.view.state;
    return doc.line(Math.min(line, doc.lines)).from;
  }
}
