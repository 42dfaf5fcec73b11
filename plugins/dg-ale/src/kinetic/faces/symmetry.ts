import { kernel, readRow, type Face, type Vec } from '@kinemesh/sdk';
import { addJump } from '../../diffusive-boundary.js';
import { addMoments } from '../cells/projection.js';
import { centreState, profileShifter } from '../flux/profiles.js';
import type { KineticSpace } from '../space.js';

/** A point of a side of a cell, and the diffusion's variables that the cell has there and that the face has. */
interface Gap {
  readonly row: number;
  readonly zeta: Vec;
  /** The point's share of the area, which is negative if the face's normal points into the cell. */
  readonly weight: number;
  readonly own: Vec;
  readonly common: Vec;
}

/**
 * A kernel function: adds to a side's outflow the diffusion that a gap drives, against the gradients of the basis
 * functions (Liu and Yan 2010). It makes the diffusion symmetric, without which quadratics are only of second order.
 */
export function symmetryTerm({
  law,
  basis,
  sides,
}: KineticSpace): (gap: Gap, face: Face, outflow: Vec) => void {
  const uses = {
    n: law.dimension,
    size: law.size,
    flux: law.diffusion!.flux,
    slopes: basis.slopes,
    gradients: sides.gradients!,
    helpers: { addJump, addMoments, readRow },
  };
  return kernel(uses, (uses, { row, zeta, weight, own, common }: Gap, face: Face, outflow: Vec) => {
    const { n, size, helpers } = uses;
    const gradient = new Float64Array(size * n);
    helpers.addJump(n, gradient, own, common, face.normal, weight);
    for (let a = 0; a < n; a++) {
      const flux = new Float64Array(size);
      uses.flux(
        common,
        gradient,
        { normal: helpers.readRow(uses.gradients, row * n + a, n), speed: 0, at: face.at },
        flux,
      );
      helpers.addMoments(outflow, flux, uses.slopes(zeta, a), 1);
    }
  });
}

interface Side {
  readonly row: number;
  readonly trace: Vec;
  readonly outflow: Vec;
}

/** A kernel function: the same for both sides of a face, at an offset from its centre where their variables are given. */
export function innerSymmetry(
  space: KineticSpace,
): (sides: readonly Side[], zetas: readonly Vec[], offset: Vec, face: Face, weight: number) => void {
  const { size, diffusion } = space.law;
  const uses = {
    size,
    variables: diffusion!.variables,
    shift: profileShifter(space),
    add: symmetryTerm(space),
    centreState,
  };
  return kernel(
    uses,
    (uses, sides: readonly Side[], zetas: readonly Vec[], offset: Vec, face: Face, weight: number) => {
      const { size } = uses;
      const [values, common] = [[new Float64Array(size), new Float64Array(size)], new Float64Array(size)];
      for (let s = 0; s < 2; s++) {
        uses.variables(uses.centreState(size, uses.shift(sides[s].trace, offset)), values[s]);
        for (let k = 0; k < size; k++) common[k] += 0.5 * values[s][k];
      }
      for (let s = 0; s < 2; s++) {
        const gap = {
          row: sides[s].row,
          zeta: zetas[s],
          weight: (1 - 2 * s) * weight,
          own: values[s],
          common,
        };
        uses.add(gap, face, sides[s].outflow);
      }
    },
  );
}
