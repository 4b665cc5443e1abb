// Paths as text, with `/` between their parts. The root of a relative path is the empty string.

export function isAbsolute(path: string): boolean {
  return /^([\\/]|[a-z]:[\\/])/i.test(path);
}

/** `path` as seen from `folder`, with no `.` or `..` left but those that lead out of a relative path. */
export function joinPath(folder: string, path: string): string {
  const whole = (
    isAbsolute(path) || folder === '' ? path : `${folder.replace(/\/$/, '')}/${path}`
  ).replaceAll('\\', '/');
  const root = /^(\/\/?|[a-z]:\/)?/i.exec(whole)![0];
  const parts: string[] = [];
  for (const part of whole.slice(root.length).split('/')) {
    if (part === '..' && parts.length > 0 && parts.at(-1) !== '..') parts.pop();
    else if (part !== '' && part !== '.' && (part !== '..' || root === '')) parts.push(part);
  }
  return root + parts.join('/');
}

export function folderOf(path: string): string {
  return joinPath(path, '..');
}
