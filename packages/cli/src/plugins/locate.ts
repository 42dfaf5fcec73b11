import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, extname, isAbsolute, join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { InputError } from '@kinemesh/compute';
import type { Jiti } from 'jiti';

export interface Manifest {
  readonly name?: string;
  readonly main?: string;
  readonly exports?: unknown;
  readonly dependencies?: Readonly<Record<string, string>>;
}

function manifestOf(folder: string): Manifest | undefined {
  const file = join(folder, 'package.json');
  if (!existsSync(file)) return undefined;
  try {
    return JSON.parse(readFileSync(file, 'utf8')) as Manifest;
  } catch (error) {
    throw new InputError(`${file} cannot be read: ${(error as Error).message}`);
  }
}

/** The folder of the package that is running. */
export function installation(): string {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (manifestOf(folder)?.name !== 'kinemesh') {
    if (dirname(folder) === folder) throw new Error('The command lies outside the package "kinemesh".');
    folder = dirname(folder);
  }
  return realpathSync(folder);
}

/** The folder of a package, as Node would find it from a directory. */
export function findPackage(name: string, directory: string): string | undefined {
  const places = createRequire(join(directory, 'index.js')).resolve.paths(name) ?? [];
  const found = places.map((place) => join(place, name)).find((folder) => existsSync(folder));
  return found && realpathSync(found);
}

function findModule(loader: Jiti, specifier: string, directory: string): string | undefined {
  const parentURL = pathToFileURL(join(directory, 'index.js'));
  const url = loader.esmResolve(specifier, { parentURL, try: true });
  return url?.startsWith('file:') ? fileURLToPath(url) : undefined;
}

/** Left to itself the plugin would get the running copy, which may not be the version that it asks for. */
function refuseOwnCore(specifier: string, folder: string, { dependencies }: Manifest): void {
  const copy = dependencies?.kinemesh === undefined ? undefined : findPackage('kinemesh', folder);
  if (copy === undefined || copy === installation()) return;
  throw new InputError(
    `the plugin "${specifier}" brings a second copy of the core, in ${copy}. ` +
      'Its package.json should list kinemesh under "peerDependencies", not "dependencies".',
  );
}

/** The file to load for a plugin that is given as a file, a folder or a package. */
export function locate(loader: Jiti, specifier: string, directory: string): string {
  const path = resolve(directory, specifier);
  const isPath = isAbsolute(specifier) || specifier.startsWith('.') || existsSync(path);
  const place = isPath ? path : findPackage(specifier, directory);

  if (place && existsSync(place) && statSync(place).isDirectory()) {
    const manifest = manifestOf(place) ?? {};
    refuseOwnCore(specifier, place, manifest);
    const { name, exports, main = 'index' } = manifest;
    const file = findModule(loader, name && exports ? name : join(place, main), place);
    if (file) return file;
    throw new InputError(
      `the plugin "${specifier}" is not found: ${place} holds no index.ts or index.js, ` +
        'and no file that "exports" or "main" in a package.json names.',
    );
  }
  const file = findModule(loader, isPath ? path : specifier, directory);
  if (file) return file;
  const reason =
    isPath || /^\.[cm]?[jt]s$/.test(extname(specifier))
      ? `there is no file or folder ${path}.`
      : `no such package is installed for ${directory}. Run "npm install ${specifier}" there, or give a path.`;
  throw new InputError(`the plugin "${specifier}" is not found: ${reason}`);
}
