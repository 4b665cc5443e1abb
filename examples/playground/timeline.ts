// Draws a recording: a row for each fiber, and time from left to right.
// Invariant: only the rows in view are drawn, on a canvas that stays put while its pane scrolls.
import { Recording, type Lane, type Span } from './recording.js';

const AXIS_HEIGHT = 26;
const ROW_HEIGHT = 24;
const BAR_HEIGHT = 16;
const NAMES_WIDTH = 116;
const MARGIN = 14;
/** However short a turn was, it gets this many pixels each way. */
const SMALLEST_MARK = 3;
const PIXELS_PER_TICK = 70;
const SHORTEST_LIVE_VIEW_MS = 1000;
const STATUSES = ['running', 'ready', 'waiting'] as const;
const COLOUR_NAMES = [...STATUSES, 'text', 'faint', 'rule', 'pane'] as const;

export function formatTime(milliseconds: number): string {
  const [amount, unit] = milliseconds < 1000 ? [milliseconds, 'ms'] : [milliseconds / 1000, 's'];
  return `${Number(amount.toPrecision(3))} ${unit}`;
}

/** The next of 1, 2, 5, 10, 20 and so on. */
function roundUp(step: number): number {
  const power = 10 ** Math.floor(Math.log10(step));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= step)!;
}

function describe(lane: Lane, span: Span): string {
  const parts = STATUSES.filter((status) => span[status] > 0).map(
    (name) => `${name} ${formatTime(span[name])}`,
  );
  const call = span.waitingIn === undefined ? '' : ` in ${span.waitingIn}`;
  return `${lane.name}, from ${formatTime(span.start)}: ${parts.join(', ')}${call}`;
}

export class Timeline {
  recording = new Recording();
  private readonly canvas: HTMLCanvasElement;
  private readonly pen: CanvasRenderingContext2D;
  private colours = {} as Record<(typeof COLOUR_NAMES)[number], string>;
  private pixelsPerMs = 1;
  private pointer: { x: number; y: number } | undefined;

  constructor(
    private readonly pane: HTMLElement,
    private readonly detail: HTMLElement,
  ) {
    this.canvas = pane.querySelector('canvas')!;
    this.pen = this.canvas.getContext('2d')!;
    const draw = (): void => this.draw();
    new ResizeObserver(draw).observe(pane);
    matchMedia('(prefers-color-scheme: dark)').onchange = pane.onscroll = draw;
    this.canvas.onpointermove = this.canvas.onpointerleave = ({ type, offsetX: x, offsetY: y }) => {
      this.pointer = type === 'pointermove' ? { x, y } : undefined;
      this.showDetail();
    };
  }

  draw(): void {
    const { lanes, duration, isLive } = this.recording;
    this.canvas.parentElement!.style.height = `${AXIS_HEIGHT + lanes.length * ROW_HEIGHT}px`;
    const { clientWidth: width, clientHeight: height, scrollTop } = this.pane;
    this.clear(width, height);
    this.showDetail();
    if (lanes.length === 0 || width <= NAMES_WIDTH + MARGIN) return;
    const shownMs = Math.max(duration, isLive ? SHORTEST_LIVE_VIEW_MS : 1);
    this.pixelsPerMs = (width - NAMES_WIDTH - MARGIN) / shownMs;

    const step = roundUp(PIXELS_PER_TICK / this.pixelsPerMs);
    const ticks = Array.from({ length: Math.floor(shownMs / step) + 1 }, (_, index) => index * step);
    for (const time of ticks) this.fill(this.colours.rule, Math.round(this.xOf(time)), 0, 1, height);
    const first = Math.floor(scrollTop / ROW_HEIGHT);
    lanes.slice(first, first + height / ROW_HEIGHT + 1).forEach((lane, index) => {
      this.drawLane(lane, AXIS_HEIGHT + (first + index + 0.5) * ROW_HEIGHT - scrollTop);
    });
    this.fill(this.colours.pane, 0, 0, width, AXIS_HEIGHT);
    for (const time of ticks) {
      const [label, x] = [time === 0 ? '0' : formatTime(time), this.xOf(time)];
      const halfWidth = this.pen.measureText(label).width / 2;
      if (x + halfWidth < width) this.write(this.colours.faint, label, x - halfWidth, AXIS_HEIGHT / 2, width);
    }
  }

  private clear(width: number, height: number): void {
    const { canvas, pen } = this;
    canvas.width = width * devicePixelRatio;
    canvas.height = height * devicePixelRatio;
    canvas.style.width = `${width}px`;
    canvas.style.height = `${height}px`;
    const style = getComputedStyle(canvas);
    for (const name of COLOUR_NAMES) this.colours[name] = style.getPropertyValue(`--${name}`);
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.font = `11px ${style.getPropertyValue('--mono')}`;
    pen.textBaseline = 'middle';
  }

  private drawLane(lane: Lane, middle: number): void {
    const { colours } = this;
    const nameColour = lane.status === 'dead' && this.recording.isLive ? colours.faint : colours.text;
    this.write(nameColour, lane.name, MARGIN, middle, NAMES_WIDTH - MARGIN - 4);
    const spans = this.recording.spansOf(lane);
    // What matters most comes last, since a mark that is widened covers its neighbours.
    for (const status of STATUSES.toReversed()) {
      for (const span of spans) if (span[status] > 0) this.drawShare(span, status, middle);
    }
  }

  /** In a merged span the statuses are stacked, each as high as its share of the time. */
  private drawShare(span: Span, status: (typeof STATUSES)[number], middle: number): void {
    const { running, ready, waiting, waitingIn } = span;
    const total = running + ready + waiting;
    const x = Math.round(this.xOf(span.start));
    const width = Math.max(Math.round(this.xOf(span.end)) - x, SMALLEST_MARK);
    const top = { running, ready: running + ready, waiting: total }[status];
    const height = Math.max((BAR_HEIGHT * top) / total, SMALLEST_MARK);
    this.fill(this.colours[status], x, middle + BAR_HEIGHT / 2 - height, width, height);
    if (waitingIn !== undefined) this.write(this.colours.text, waitingIn, x + 8, middle, width - 10);
  }

  private showDetail(): void {
    const { lanes, fiberCount } = this.recording;
    let text = 'Point at a bar to see what a fiber was doing.';
    if (fiberCount === 0) text = 'Run a script to see its fibers here.';
    if (fiberCount > lanes.length)
      text = `The first ${lanes.length} of ${fiberCount.toLocaleString('en')} fibers.`;
    this.detail.textContent = this.describePointed() ?? text;
  }

  private describePointed(): string | undefined {
    if (this.pointer === undefined || this.pointer.y < AXIS_HEIGHT) return undefined;
    const { x, y } = this.pointer;
    const lane = this.recording.lanes.at(Math.floor((y + this.pane.scrollTop - AXIS_HEIGHT) / ROW_HEIGHT));
    const isUnder = ({ start, end }: Span): boolean =>
      this.xOf(start) <= x && x <= this.xOf(end) + SMALLEST_MARK;
    const span = lane && this.recording.spansOf(lane).find(isUnder);
    return span && describe(lane, span);
  }

  private xOf(time: number): number {
    return NAMES_WIDTH + time * this.pixelsPerMs;
  }

  private fill(colour: string, x: number, y: number, width: number, height: number): void {
    this.pen.fillStyle = colour;
    this.pen.fillRect(x, y, width, height);
  }

  /** Cuts the text to the room there is, and leaves it out if too little of it fits. */
  private write(colour: string, text: string, x: number, y: number, room: number): void {
    if (room < 40) return;
    const fitting = Math.floor((text.length * room) / this.pen.measureText(text).width);
    this.pen.fillStyle = colour;
    this.pen.fillText(fitting < text.length ? `${text.slice(0, fitting - 1)}…` : text, x, y + 1);
  }
}
