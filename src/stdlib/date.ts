// Breaks a time into the fields of a calendar, and writes them as C's `strftime` does in its default locale.

export const SECONDS_PER_DAY = 86_400;
/** The calendar repeats every 400 years, weekdays and all. That reaches the years which `Date` does not. */
const CYCLE_YEARS = 400;
const CYCLE_SECONDS = 146_097 * SECONDS_PER_DAY;
const MAX_DATE_SECONDS = 8e12;
/** C keeps the year, less 1900, in 32 bits. */
const MAX_YEARS_FROM_1900 = 2 ** 31;

const WEEKDAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');
const MONTHS = 'January February March April May June July August September October November December'.split(
  ' ',
);

export interface Moment {
  readonly year: number;
  /** These three count from 0, and a week starts on Sunday. */
  readonly month: number;
  readonly weekday: number;
  readonly dayOfYear: number;
  readonly day: number;
  readonly hour: number;
  readonly minute: number;
  readonly second: number;
  /** Minutes east of UTC. */
  readonly offset: number;
  /** The instant, if it is in the local time zone. */
  readonly local: Date | undefined;
}

/** `undefined` if the year is out of range. */
export function toMoment(time: number, isUtc: boolean): Moment | undefined {
  const cycles = Math.abs(time) < MAX_DATE_SECONDS ? 0 : Math.trunc(time / CYCLE_SECONDS) - Math.sign(time);
  const instant = new Date((time - cycles * CYCLE_SECONDS) * 1000);
  const offset = isUtc ? 0 : -instant.getTimezoneOffset();
  const clock = new Date(instant.getTime() + offset * 60_000);
  const year = clock.getUTCFullYear() + cycles * CYCLE_YEARS;
  if (!(Math.abs(year - 1900) < MAX_YEARS_FROM_1900)) return undefined;
  return {
    year,
    month: clock.getUTCMonth(),
    weekday: clock.getUTCDay(),
    dayOfYear: (clock.getTime() - new Date(clock).setUTCMonth(0, 1)) / 1000 / SECONDS_PER_DAY,
    day: clock.getUTCDate(),
    hour: clock.getUTCHours(),
    minute: clock.getUTCMinutes(),
    second: clock.getUTCSeconds(),
    offset,
    local: isUtc ? undefined : instant,
  };
}

/** The time at which a month starts in UTC. `month` counts from 0, and may lie outside the year. */
export function startOfMonth(year: number, month: number): number {
  const months = (year - 2000) * 12 + month;
  const cycles = Math.floor(months / (CYCLE_YEARS * 12));
  return Date.UTC(2000, months - cycles * CYCLE_YEARS * 12) / 1000 + cycles * CYCLE_SECONDS;
}

/** JavaScript does not say, so it is taken to be whenever the clocks are ahead of January's or July's. */
export function isDaylightSaving({ local, offset }: Moment): boolean {
  if (local === undefined) return false;
  return [0, 6].some((month) => offset > -new Date(local.getFullYear(), month).getTimezoneOffset());
}

function zoneName({ local }: Moment): string {
  if (local === undefined) return 'GMT';
  return local.toLocaleTimeString('en-US', { timeZoneName: 'short' }).split(' ').at(-1) as string;
}

function twoDigits(number: number): string {
  return `${Math.floor(number)}`.padStart(2, '0');
}

const CONVERSIONS: Record<string, ((moment: Moment) => string) | undefined> = {
  a: ({ weekday }) => WEEKDAYS[weekday].slice(0, 3),
  A: ({ weekday }) => WEEKDAYS[weekday],
  b: ({ month }) => MONTHS[month].slice(0, 3),
  B: ({ month }) => MONTHS[month],
  c: (moment) =>
    `${convertAll(moment, 'ab', ' ')} ${`${moment.day}`.padStart(2)} ${convertAll(moment, 'XY', ' ')}`,
  d: ({ day }) => twoDigits(day),
  H: ({ hour }) => twoDigits(hour),
  I: ({ hour }) => twoDigits(hour % 12 || 12),
  j: ({ dayOfYear }) => `${dayOfYear + 1}`.padStart(3, '0'),
  m: ({ month }) => twoDigits(month + 1),
  M: ({ minute }) => twoDigits(minute),
  p: ({ hour }) => (hour < 12 ? 'AM' : 'PM'),
  S: ({ second }) => twoDigits(second),
  U: ({ dayOfYear, weekday }) => twoDigits((dayOfYear + 7 - weekday) / 7),
  w: ({ weekday }) => `${weekday}`,
  W: ({ dayOfYear, weekday }) => twoDigits((dayOfYear + 7 - ((weekday + 6) % 7)) / 7),
  x: (moment) => convertAll(moment, 'mdy', '/'),
  X: (moment) => convertAll(moment, 'HMS', ':'),
  y: ({ year }) => twoDigits(((year % 100) + 100) % 100),
  Y: ({ year }) => `${year}`,
  z: ({ offset }) =>
    (offset < 0 ? '-' : '+') + twoDigits(Math.abs(offset) / 60) + twoDigits(Math.abs(offset) % 60),
  Z: zoneName,
  '%': () => '%',
};

function convertAll(moment: Moment, letters: string, separator: string): string {
  return Array.from(letters, (letter) => convert(moment, letter)).join(separator);
}

/** What `%` and `letter` stand for, if anything. */
export function convert(moment: Moment, letter: string): string | undefined {
  return CONVERSIONS[letter]?.(moment);
}
