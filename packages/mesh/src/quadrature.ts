import { gaussJacobi, gaussLegendre, gaussLobatto, type Quadrature } from './gauss.js';
import type { Shape } from './mesh.js';

type WeightedPoint = { readonly at: readonly number[]; readonly weight: number };

/** Every distinct permutation of a barycentric point, each with the same weight. */
function orbit(weight: number, ...leading: number[]): WeightedPoint[] {
  const permutations = (rest: number[]): number[][] =>
    rest.length === 0
      ? [[]]
      : [...new Set(rest)].flatMap((x) =>
          permutations(rest.toSpliced(rest.indexOf(x), 1)).map((tail) => [x, ...tail]),
        );
  const last = leading.reduce((rest, x) => rest - x, 1);
  const barycentric = [...leading, leading.find((x) => Math.abs(x - last) < 1e-14) ?? last];
  return permutations(barycentric).map((point) => ({ at: point.slice(1), weight }));
}

const onMedians = (weight: number, a: number): WeightedPoint[] => orbit(weight / 2, a, a);
const ROOT_15 = Math.sqrt(15);

/** Symmetric rules with positive weights, by degree: Radon (1948) and Dunavant (1985). */
const TRIANGLE_RULES: Record<number, WeightedPoint[]> = {
  1: onMedians(1, 1 / 3),
  2: onMedians(1 / 3, 1 / 6),
  4: [
    ...onMedians(0.22338158967801147, 0.4459484909159649),
    ...onMedians(0.10995174365532187, 0.09157621350977074),
  ],
  5: [
    ...onMedians(9 / 40, 1 / 3),
    ...onMedians((155 - ROOT_15) / 1200, (6 - ROOT_15) / 21),
    ...onMedians((155 + ROOT_15) / 1200, (6 + ROOT_15) / 21),
  ],
  6: [
    ...onMedians(0.11678627572637937, 0.24928674517091043),
    ...onMedians(0.05084490637020682, 0.06308901449150223),
    ...orbit(0.08285107561837357 / 2, 0.3103524510337844, 0.053145049844816945),
  ],
  8: [
    ...onMedians(0.14431560767778717, 1 / 3),
    ...onMedians(0.09509163426728462, 0.4592925882927232),
    ...onMedians(0.10321737053471824, 0.1705693077517602),
    ...onMedians(0.03245849762319808, 0.05054722831703098),
    ...orbit(0.027230314174434993 / 2, 0.2631128296346381, 0.008394777409957605),
  ],
};

const towardsVertices = (weight: number, a: number): WeightedPoint[] => orbit(weight, a, a, a);

/** The last is Walkington's (2000), with 14 points. */
const TETRAHEDRON_RULES: Record<number, WeightedPoint[]> = {
  1: towardsVertices(1 / 6, 1 / 4),
  2: towardsVertices(1 / 24, (5 - Math.sqrt(5)) / 20),
  5: [
    ...towardsVertices(0.018781320953002643, 0.3108859192633006),
    ...towardsVertices(0.012248840519393659, 0.09273525031089122),
    ...orbit(0.007091003462846911, 0.04550370412564965, 0.04550370412564965, 0.45449629587435036),
  ],
};

function symmetric(rules: Record<number, WeightedPoint[]>, degree: number): WeightedPoint[] | undefined {
  return Object.entries(rules).find(([exactTo]) => Number(exactTo) >= degree)?.[1];
}

/** Stacks copies of a rule along a new axis; for a cone they shrink to a point at its top. */
function stack(base: WeightedPoint[], degree: number, kind: 'cylinder' | 'cone'): WeightedPoint[] {
  const count = Math.floor(degree / 2) + 1;
  const { points, weights } = kind === 'cone' ? gaussJacobi(count, base[0].at.length) : gaussLegendre(count);
  return [...points].flatMap((height, k) =>
    base.map(({ at, weight }) => ({
      at: [...at.map((x) => (kind === 'cone' ? x * (1 - height) : x)), height],
      weight: weight * weights[k],
    })),
  );
}

function rule(shape: Shape | 'point', degree: number): WeightedPoint[] {
  switch (shape) {
    case 'point':
      return [{ at: [], weight: 1 }];
    case 'line':
      return stack(rule('point', degree), degree, 'cylinder');
    case 'quad':
      return stack(rule('line', degree), degree, 'cylinder');
    case 'hexahedron':
      return stack(rule('quad', degree), degree, 'cylinder');
    case 'prism':
      return stack(rule('triangle', degree), degree, 'cylinder');
    case 'pyramid':
      return stack(rule('quad', degree), degree, 'cone');
    case 'triangle':
      return symmetric(TRIANGLE_RULES, degree) ?? stack(rule('line', degree), degree, 'cone');
    case 'tetrahedron':
      return symmetric(TETRAHEDRON_RULES, degree) ?? stack(rule('triangle', degree), degree, 'cone');
  }
}

/**
 * A rule with positive weights and interior points, exact for polynomials of the given degree:
 * in total on simplices and pyramids, and along each axis on quads and hexahedra.
 */
export function quadrature(shape: Shape | 'point', degree: number): Quadrature;
/** The Gauss-Lobatto rule, which has both ends among its points. */
export function quadrature(shape: 'line', degree: number, family: 'lobatto'): Quadrature;
export function quadrature(shape: Shape | 'point', degree: number, family?: 'lobatto'): Quadrature {
  if (family) return gaussLobatto(Math.ceil((Math.max(0, degree) + 3) / 2));
  const points = rule(shape, Math.max(0, Math.ceil(degree)));
  return {
    points: Float64Array.from(points.flatMap(({ at }) => at)),
    weights: Float64Array.from(points, ({ weight }) => weight),
  };
}
