import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { chromiumPath, launch, openReport } from '../support/browser.js';
import { runToDisk, scratch, wire } from '../support/cases.js';
import { kinemesh } from '../support/command.js';
import { atMost, median, medianRun, type Finding, type Study } from '../support/studies.js';

async function seconds(work: () => unknown): Promise<number> {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

function command(args: string[]) {
  const start = performance.now();
  const { status, stderr } = kinemesh(args, { cwd: scratch() });
  if (status !== 0) throw new Error(stderr);
  return { seconds: (performance.now() - start) / 1000 };
}

const refusals: Study = {
  id: 'refusals',
  title: 'Refusing what is past the limits',
  method: 'The time from opening a case to its error, in a running process.',
  async run() {
    const su2 = join(scratch(), 'boast.su2');
    writeFileSync(su2, 'NDIME= 2\nNELEM= 2000000000\n5 0 1 2\n');
    const withMesh = (mesh: unknown) => ({ domains: { a: { mesh } }, time: { end: 1 } });
    const aliases = [
      'a0: &a0 [1, 1]',
      ...Array.from({ length: 60 }, (_, i) => `a${i + 1}: &a${i + 1} [*a${i}, *a${i}]`),
    ];
    const cases = {
      'Aliases that double 60 times': aliases.join('\n'),
      'An expression 100,000 brackets deep': `parameters: {a: "${'('.repeat(1e5)}1${')'.repeat(1e5)}"}\ntime: steady`,
      '10¹² cells': withMesh({ type: 'box', cells: [1e6, 1e6] }),
      '30 refinements': withMesh({ type: 'box', cells: [4, 4], refine: 30 }),
      'A header that claims 2 billion cells': withMesh(su2),
    };
    const findings: Finding[] = [];
    for (const [name, source] of Object.entries(cases)) {
      const refuse = () =>
        wire(source).then(
          () => Promise.reject(new Error(`${name} was accepted`)),
          () => {},
        );
      findings.push(
        atMost(
          `${name} (s)`,
          median([await seconds(refuse), await seconds(refuse), await seconds(refuse)]),
          1,
        ),
      );
    }
    return findings;
  },
};

const largeReport: Study = {
  id: 'report',
  title: 'The report of a million-node run',
  method:
    'A gas on 1,000 × 1,000 quads of a moving mesh, with eight frames. The page is driven in headless Chromium, without a graphics card.',
  async run() {
    const gas = {
      mesh: { type: 'box', cells: [1000, 1000] },
      material: 'ideal-gas',
      discretisation: 'edge-fv',
      mover: { type: 'prescribed', displacement: [0, 't * sin(pi * x) * sin(pi * y)'] },
      initial: { density: '2 + sin(40 * x * y)', velocity: [0, 0], pressure: 1 },
      boundaries: { default: 'slip-wall' },
    };
    const { folder } = await runToDisk({
      domains: { gas },
      time: { end: 7e-4, step: 1e-4 },
      output: { every: 1e-4 },
    });
    const findings = [
      atMost('Size (MB)', statSync(join(folder, 'report.html')).size / 1e6, 20),
      { quantity: '`kinemesh report` (s)', measured: medianRun(() => command(['report', folder])).seconds },
    ];
    if (!chromiumPath) return findings;
    const browser = await launch();
    try {
      let opened!: Awaited<ReturnType<typeof openReport>>;
      const opening = await seconds(async () => (opened = await openReport(browser, folder)));
      const slide = (to: string) => seconds(() => opened.page.getByLabel('Time').fill(to).then(opened.drawn));
      const sliding = median([await slide('2'), await slide('3'), await slide('4')]);
      return [
        ...findings,
        { quantity: 'Opening the page (s)', measured: opening },
        atMost('Moving the slider (s)', sliding, 0.5),
      ];
    } finally {
      await browser.close();
    }
  },
};

export default [refusals, largeReport];
