import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { Script } from 'node:vm';

const inPackage = (path) => new URL(`../${path}`, import.meta.url);
const modified = (url) => statSync(url, { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** The command as one function, which loads several times faster than its many modules. Its first line is its digest. */
export const BUNDLE = inPackage('dist/command.js');
/** That line, and then the bundle's bytecode. Another version of Node refuses it, and compiles for itself. */
export const BYTECODE = inPackage('dist/command.bytecode');

/** In a checkout, a bare `tsc -b` leaves the bundle behind the workspaces. */
export function bundleIsCurrent() {
  const builds = ['packages', 'plugins']
    .filter((group) => existsSync(inPackage(group)))
    .flatMap((group) =>
      readdirSync(inPackage(group)).map((name) => inPackage(`${group}/${name}/.tsbuildinfo`)),
    );
  const inputs = builds.length > 0 ? [...builds, inPackage('package-lock.json')] : [];
  return existsSync(BUNDLE) && inputs.every((input) => modified(input) <= modified(BUNDLE));
}

const firstLine = (bytes) => bytes.subarray(0, bytes.indexOf('\n') + 1);

export function loadBundle() {
  const source = readFileSync(BUNDLE);
  const bytecode = existsSync(BYTECODE) ? readFileSync(BYTECODE) : Buffer.alloc(0);
  const stamp = firstLine(source);
  const cachedData = firstLine(bytecode).equals(stamp) ? bytecode.subarray(stamp.length) : undefined;
  const command = new Script(source.toString('latin1'), {
    filename: BUNDLE.href,
    cachedData,
  }).runInThisContext();
  const exports = {};
  command(exports, createRequire(BUNDLE), BUNDLE.href, (name) => import(name));
  return exports;
}
