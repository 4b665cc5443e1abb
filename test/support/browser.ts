// Starts the Chromium that is installed on this machine.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const BROWSER_NAMES = ['chromium', 'chromium-browser', 'google-chrome'];
/** Keeps the browser from reaching for the network on its own. */
const QUIET = [
  '--disable-gpu',
  '--disable-quic',
  '--disable-background-networking',
  '--disable-component-update',
];

function findBrowser() {
  const candidates = process.env.PATH.split(delimiter).flatMap((folder) =>
    BROWSER_NAMES.map((name) => join(folder, name)),
  );
  const found = candidates.find(existsSync);
  if (!found) throw new Error(`none of ${BROWSER_NAMES.join(', ')} is on PATH`);
  return found;
}

export const launchBrowser = () => chromium.launch({ executablePath: findBrowser(), args: QUIET });
