import { add, angleBetween, referenceCell, ZERO, type Triple } from '@kinemesh/mesh';
import { facetsByNode, type Facet } from './facet.js';

/** A bend sharper than this is a crease. A gentler one is taken for the faceting of a smooth shape... */
const SHARP = (40 * Math.PI) / 180;
/** ...unless it is more than this and lies between two straight stretches, as at the foot of a ramp. */
const SHARP_BETWEEN_STRAIGHTS = (2 * Math.PI) / 180;
/** Directions that differ by less are the same, to the precision of a mesh file. */
export const PARALLEL = 1e-7;

/** A side of a facet that nodes may not slide across: an edge of a face, or an end of a line. */
export interface Crease {
  readonly nodes: readonly number[];
  readonly facets: readonly Facet[];
}

interface Joint {
  readonly nodes: readonly number[];
  readonly sides: { readonly facet: Facet; readonly side: number }[];
}

/** The angle between two directions, whichever way each points. */
export function tilt(a: Triple, b: Triple): number {
  const angle = angleBetween(a, b);
  return Math.min(angle, Math.PI - angle);
}

function jointsOf(facets: readonly Facet[]): Iterable<Joint> {
  const joints = new Map<string, Joint>();
  for (const facet of facets) {
    referenceCell(facet.shape).faces.forEach((vertices, side) => {
      const key = vertices
        .map((vertex) => facet.nodes[vertex])
        .sort((a, b) => a - b)
        .join();
      if (!joints.has(key)) {
        joints.set(key, { nodes: facet.element.faceNodes(side).map((a) => facet.nodes[a]), sides: [] });
      }
      joints.get(key)!.sides.push({ facet, side });
    });
  }
  return joints.values();
}

/** The angle by which the boundary turns at a joint of two facets. */
function bend({ nodes, sides: [a, b] }: Joint): number {
  // Faces all point outwards, but the edges of a ridge run either way.
  const sign = a.facet.shape === 'line' && a.side === b.side ? -1 : 1;
  return angleBetween(a.facet.directionAt(nodes[0]), add(ZERO, b.facet.directionAt(nodes[0]), sign));
}

/**
 * Makes neighbours of the facets that continue each other, and returns the creases that part the rest.
 * A straight facet that ends on a periodic seam runs on into its image, so that is no crease.
 */
export function linkFacets(facets: readonly Facet[], isPeriodic: (node: number) => boolean): Crease[] {
  const byNode = facetsByNode(facets);
  const isStraight = (facet: Facet): boolean =>
    facet.vertices.some((vertex) => {
      const tilts = byNode
        .get(vertex)!
        .map((other) => tilt(facet.directionAt(vertex), other.directionAt(vertex)))
        .filter((angle) => angle < SHARP);
      return tilts.length > 1 && tilts.every((angle) => angle < PARALLEL);
    });

  const isSmooth = (joint: Joint): boolean => {
    const [a, b] = joint.sides;
    if (joint.sides.length !== 2 || a.facet.group !== b.facet.group) return false;
    const angle = bend(joint);
    return (
      angle < SHARP_BETWEEN_STRAIGHTS || (angle < SHARP && !(isStraight(a.facet) && isStraight(b.facet)))
    );
  };

  const runsOn = ({ nodes, sides: [{ facet }, other] }: Joint): boolean =>
    !other &&
    nodes.every(isPeriodic) &&
    isStraight(facet) &&
    facet.directions.every((direction) => tilt(direction, facet.directions[0]) < PARALLEL);

  const creases: Crease[] = [];
  for (const joint of jointsOf(facets)) {
    const [a, b] = joint.sides;
    if (isSmooth(joint)) {
      a.facet.neighbours[a.side] = b.facet;
      b.facet.neighbours[b.side] = a.facet;
    } else if (!runsOn(joint)) {
      creases.push({ nodes: joint.nodes, facets: joint.sides.map(({ facet }) => facet) });
    }
  }
  return creases;
}
