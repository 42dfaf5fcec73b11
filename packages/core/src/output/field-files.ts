import type { StepRecord } from '../contracts/hooks.js';
import type { Domain } from '../setup/domain.js';
import type { Simulation } from '../setup/simulation.js';
import { csvTable } from './csv.js';
import { fileStem, type OutputFolder } from './folder.js';
import { hasPicture, pictureTaker, type Picture } from './picture.js';
import { ownPiece } from './piece.js';
import { pvdFile, pvtuFile, vtuFile } from './vtk.js';

/** A frame is `stem-0001.vtu`; or `stem-0001.pvtu`, with a piece `stem-0001.r0.vtu` for each rank. */
export const FIELD_FILE = /^(.*)-\d{4,}\.(?:pvtu|(?:r\d+\.)?vtu)$/;

const frameStem = (domain: string, frame: number): string =>
  `${fileStem(domain)}-${String(frame).padStart(4, '0')}`;

/** Returns what writes the fields and the monitors' tables, on every rank. */
export function fieldWriter(simulation: Simulation, folder: OutputFolder): (record: StepRecord) => void {
  const { monitors, store, ranks } = simulation;
  const domains = simulation.domains.filter(hasPicture);
  const times = store.scope('output').list('times', []);
  const takers = domains.map((domain) => pictureTaker(domain));

  function writeFrame(domain: Domain, stem: string, take: () => Picture): void {
    const pieces = domain.division
      ? Array.from({ length: ranks.size }, (_, rank) => `${stem}.r${rank}.vtu`)
      : [];
    const names = domain.division ? [...pieces, `${stem}.pvtu`] : [`${stem}.vtu`];
    if (ranks.isRoot) {
      // A run that was taken up on another number of ranks may have left this frame in another form.
      const isStale = (name: string): boolean =>
        name.startsWith(`${stem}.`) && FIELD_FILE.test(name) && !names.includes(name);
      for (const name of folder.filesWhere(isStale)) folder.remove(name);
    }
    if (!domain.division) return ranks.isRoot ? folder.write(names[0], vtuFile(take())) : undefined;

    const piece = ownPiece(take(), domain);
    ranks.together(() => ranks.isRoot && pieces.forEach((name) => folder.claim(name)));
    ranks.together(() => folder.write(pieces[ranks.rank], vtuFile(piece)));
    if (ranks.isRoot) folder.write(`${stem}.pvtu`, pvtuFile(piece, pieces));
  }

  return ({ step, time }) => {
    times.push(simulation.time.steady ? step : time);
    domains.forEach((domain, d) => writeFrame(domain, frameStem(domain.name, times.length - 1), takers[d]));
    const tables = monitors.flatMap(({ name, monitor }) =>
      monitor.table ? [{ name, table: monitor.table() }] : [],
    );
    if (!ranks.isRoot) return;

    const divided = new Set(folder.filesWhere((name) => name.endsWith('.pvtu')));
    for (const { name } of domains) {
      const frames = times.map((at, frame) => {
        const stem = frameStem(name, frame);
        return { time: at, file: divided.has(`${stem}.pvtu`) ? `${stem}.pvtu` : `${stem}.vtu` };
      });
      folder.write(`${fileStem(name)}.pvd`, pvdFile(frames));
    }
    for (const { name, table } of tables) folder.write(`${fileStem(name)}.csv`, [csvTable(table)]);
  };
}
