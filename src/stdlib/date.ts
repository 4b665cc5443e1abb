// Breaks a time into the fields of a calendar, and writes them as C's `strftime` does in its default locale.

export const SECONDS_PER_DAY = 86_400;
/** The calendar repeats every 400 years, weekdays and all. That reaches the years which `Date` does not. */
const CYCLE_SECONDS = 146_097 * SECONDS_PER_DAY;
const MEAN_DAYS_PER_MONTH = 30.436875;
const DAYS_FROM_YEAR_0_TO_1970 = 719_468;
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

function modulo(number: number, divisor: number): number {
  return number - Math.floor(number / divisor) * divisor;
}

/** The days from 1970 to the start of a month, which counts from 0 and may lie outside the year. */
export function daysBefore(year: number, month: number): number {
  // Years start in March here, which puts a leap day last. From then on, every five months have 153 days.
  const years = year + Math.floor((month - 2) / 12);
  const months = modulo(month - 2, 12);
  const leapDays = Math.floor(years / 4) - Math.floor(years / 100) + Math.floor(years / 400);
  return years * 365 + leapDays + Math.floor((months * 153 + 2) / 5) - DAYS_FROM_YEAR_0_TO_1970;
}

/** `undefined` if the year is out of range. It calculates, since each getter of `Date` is a slow call. */
export function toMoment(time: number, isUtc: boolean): Moment | undefined {
  const instant = time < MAX_DATE_SECONDS ? time : (time % CYCLE_SECONDS) + CYCLE_SECONDS;
  const local = isUtc ? undefined : new Date(instant * 1000);
  const offset = local ? -local.getTimezoneOffset() : 0;
  // The remainder comes first, since it is exact however large the time is.
  const seconds = modulo((time % SECONDS_PER_DAY) + Math.round(offset * 60), SECONDS_PER_DAY);
  const days = Math.round((time + offset * 60 - seconds) / SECONDS_PER_DAY);
  let months = Math.floor(days / MEAN_DAYS_PER_MONTH) + 1;
  while (daysBefore(1970, months) > days) months--;
  const year = 1970 + Math.floor(months / 12);
  if (Math.abs(year - 1900) >= MAX_YEARS_FROM_1900) return undefined;
  return {
    year,
    month: modulo(months, 12),
    weekday: modulo(days + 4, 7),
    dayOfYear: days - daysBefore(year, 0),
    day: days - daysBefore(1970, months) + 1,
    hour: Math.floor(seconds / 3600),
    minute: Math.floor(seconds / 60) % 60,
    second: seconds % 60,
    offset,
    local,
  };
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
  return `${number < 10 ? '0' : ''}${Math.floor(number)}`;
}

/** What `%` and `letter` stand for, if anything. */
export function convert(moment: Moment, letter: string): string | undefined {
  const { year, month, weekday, dayOfYear, day, hour, offset } = moment;
  switch (letter) {
    case 'a':
      return WEEKDAYS[weekday].slice(0, 3);
    case 'A':
      return WEEKDAYS[weekday];
    case 'b':
      return MONTHS[month].slice(0, 3);
    case 'B':
      return MONTHS[month];
    case 'c':
      return `${convertAll(moment, 'ab', ' ')} ${`${day}`.padStart(2)} ${convertAll(moment, 'XY', ' ')}`;
    case 'd':
      return twoDigits(day);
    case 'H':
      return twoDigits(hour);
    case 'I':
      return twoDigits(hour % 12 || 12);
    case 'j':
      return `${dayOfYear + 1}`.padStart(3, '0');
    case 'm':
      return twoDigits(month + 1);
    case 'M':
      return twoDigits(moment.minute);
    case 'p':
      return hour < 12 ? 'AM' : 'PM';
    case 'S':
      return twoDigits(moment.second);
    case 'U':
      return twoDigits((dayOfYear + 7 - weekday) / 7);
    case 'w':
      return `${weekday}`;
    case 'W':
      return twoDigits((dayOfYear + 7 - ((weekday + 6) % 7)) / 7);
    case 'x':
      return convertAll(moment, 'mdy', '/');
    case 'X':
      return convertAll(moment, 'HMS', ':');
    case 'y':
      return twoDigits(modulo(year, 100));
    case 'Y':
      return `${year}`;
    case 'z':
      return (offset < 0 ? '-' : '+') + twoDigits(Math.abs(offset) / 60) + twoDigits(Math.abs(offset) % 60);
    case 'Z':
      return zoneName(moment);
    case '%':
      return '%';
  }
}

function convertAll(moment: Moment, letters: string, separator: string): string {
  return Array.from(letters, (letter) => convert(moment, letter)).join(separator);
}
