import { cross, symmetricEigen } from '@kinemesh/sdk';
import { placeOfNode, type SolidOperator } from './operator.js';
import type { SolidSupports } from './supports.js';

const AXES = ['x', 'y', 'z'];
const NEGLIGIBLE = 1e-12;

/** Numbers the connected pieces, and gives a node of each. */
function pieces({ pattern: { rows, rowStart, column } }: SolidOperator): {
  pieceOf: Int32Array;
  seeds: number[];
} {
  const pieceOf = new Int32Array(rows).fill(-1);
  const seeds: number[] = [];
  for (let seed = 0; seed < rows; seed++) {
    if (pieceOf[seed] >= 0) continue;
    pieceOf[seed] = seeds.length;
    for (const pending = [seed]; pending.length > 0;) {
      const node = pending.pop()!;
      for (let slot = rowStart[node]; slot < rowStart[node + 1]; slot++) {
        if (pieceOf[column[slot]] >= 0) continue;
        pieceOf[column[slot]] = seeds.length;
        pending.push(column[slot]);
      }
    }
    seeds.push(seed);
  }
  return { pieceOf, seeds };
}

/** The combinations of some motions that no row resists. */
function unresisted(rows: readonly number[][], count: number): number[][] {
  const gram = Array.from({ length: count * count }, (_, k) =>
    rows.reduce((sum, row) => sum + row[Math.floor(k / count)] * row[k % count], 0),
  );
  const pairs = symmetricEigen(count, gram);
  return pairs.filter(({ value }) => value <= NEGLIGIBLE * pairs[0].value).map(({ vector }) => vector);
}

/** Words for `count` directions in the span of some vectors: the axes that it holds, then oblique ones. */
function name(verb: string, axes: readonly string[], count: number, span: readonly number[][]): string[] {
  const share = (axis: number): number => span.reduce((sum, vector) => sum + vector[axis] ** 2, 0);
  const spanned = axes.filter((_, axis) => share(axis) > NEGLIGIBLE);
  return Array.from(
    { length: count },
    (_, k) => `${verb} ${spanned.length === count ? spanned[k] : 'an oblique axis'}`,
  );
}

/** The rigid motions of each piece of the mesh that its supports let through. */
export function freeMotions(operator: SolidOperator, { held }: SolidSupports): string[] {
  const d = operator.mesh.dimension;
  const turns = d === 2 ? [2] : [0, 1, 2];
  const { pieceOf, seeds } = pieces(operator);
  return seeds.flatMap((seed, piece) => {
    const own = held.filter(({ node }) => pieceOf[node] === piece);
    const origin = placeOfNode(operator, own[0]?.node ?? seed);
    const arms = own.map(({ node }) => placeOfNode(operator, node).map((x, i) => x - origin[i]));
    const reach = arms.reduce((most, arm) => Math.max(most, Math.hypot(...arm)), 0) || 1;
    const rows = own.flatMap(({ axes }, k) =>
      axes.map(({ vector }) => {
        const moment = cross(arms[k], [...vector, 0]);
        return [...vector, ...turns.map((i) => moment[i] / reach)];
      }),
    );
    const [moves, all] = [unresisted(rows, d), unresisted(rows, d + turns.length)];
    const words = [
      ...name('move along', AXES.slice(0, d), moves.length, moves),
      ...name(
        'turn about',
        turns.map((i) => AXES[i]),
        all.length - moves.length,
        all.map((vector) => vector.slice(d)),
      ),
    ];
    const place = placeOfNode(operator, seed)
      .slice(0, d)
      .map((x) => Number(x.toPrecision(4)));
    return seeds.length === 1
      ? words
      : words.map((motion) => `${motion} with its piece at (${place.join(', ')})`);
  });
}
