// Joins the built command and the libraries that it loads at its start into one file.
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';
import { BUNDLE, bundleIsCurrent, BYTECODE } from '../bin/bundle.js';
import { tuneEngine } from '../bin/tuning.js';

const root = fileURLToPath(new URL('..', import.meta.url));

const kinemesh = {
  name: 'kinemesh',
  transform(code, id) {
    const [, path] = id.replaceAll('\\', '/').match(/\/(?:packages|plugins)\/([^/]+\/dist\/.*)$/) ?? [];
    if (!path) return null;
    return (
      code
        // A module still finds its files from where its workspace is installed.
        .replaceAll('import.meta.url', `new URL('../node_modules/@kinemesh/${path}', bundleUrl).href`)
        // A library that is loaded on demand stays outside.
        .replaceAll(/\bimport\((?!'(\.|@kinemesh\/))/g, 'importLibrary(')
    );
  },
};

function replaceFile(target, content) {
  const partial = join(root, `dist/command-${process.pid}.tmp`);
  writeFileSync(partial, content);
  renameSync(partial, target);
}

/** V8 holds such text in half the memory, and need not decode it. */
const inAscii = (code) =>
  code.replaceAll(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);

/** Of every function, not only those that loading calls. */
function bytecodeOf(source) {
  tuneEngine();
  setFlagsFromString('--no-lazy');
  const script = new Script(source, { filename: BUNDLE.href });
  setFlagsFromString('--lazy');
  return script.createCachedData();
}

function licencesOf(modules) {
  const folders = modules.flatMap(
    (id) => id.replaceAll('\\', '/').match(/^.*\/node_modules\/(?:@[^/]+\/)?[^/]+/) ?? [],
  );
  const notices = [...new Set(folders)].toSorted().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice|copyright)/i.test(file));
    return [
      `${name} ${version} (${license})`,
      ...files.map((file) => readFileSync(join(folder, file), 'utf8')),
    ].join('\n\n');
  });
  return `command.js contains these libraries.\n\n${notices.join('\n\n')}`;
}

if (!bundleIsCurrent()) {
  const { rolldown } = await import('rolldown');
  const build = await rolldown({
    input: join(root, 'packages/cli/dist/main.js'),
    platform: 'node',
    plugins: [kinemesh],
  });
  // Kernels are compiled from their own text, and errors quote it, so nothing is minified.
  const { output } = await build.generate({
    format: 'cjs',
    minify: false,
    comments: { jsdoc: false },
    codeSplitting: false,
  });
  const [{ code, moduleIds }] = output;
  writeFileSync(join(root, 'dist/command-licences.txt'), licencesOf(moduleIds));
  const stamp = `// ${createHash('sha256').update(code).digest('hex')}\n`;
  const source = `${stamp}(function (exports, require, bundleUrl, importLibrary) {'use strict';\n${inAscii(code)}\n})`;
  replaceFile(BYTECODE, Buffer.concat([Buffer.from(stamp), bytecodeOf(source)]));
  replaceFile(BUNDLE, source);
}
