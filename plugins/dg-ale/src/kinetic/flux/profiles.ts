import { admissibility, kernel, readRow, type Vec } from '@kinemesh/sdk';
import { evaluate } from '../quadratics.js';
import type { KineticSpace } from '../space.js';

/** A kernel function: the expansion of a profile about a place, where the case's source drives it too. */
export function expander({ law, expansions, source }: KineticSpace): (profile: Vec, at: Vec) => Vec {
  const uses = { size: law.size, expand: expansions.expand, source, centreState };
  return kernel(uses, ({ size, expand, source, centreState }, profile: Vec, at: Vec) => {
    const forcing = new Float64Array(size);
    if (source) source(centreState(size, profile), at, forcing);
    return expand(profile, forcing);
  });
}

/** A kernel function: a profile as a series about an offset from its centre. Where it is unphysical it has the centre's state. */
export function profileShifter({ law, basis }: KineticSpace): (profile: Vec, offset: Vec) => Vec {
  const uses = { size: law.size, basis, isAdmissible: admissibility(law), evaluate, readRow };
  return kernel(uses, ({ size, basis, isAdmissible, evaluate, readRow }, profile: Vec, offset: Vec) => {
    const { terms } = basis;
    const shifted = readRow(profile, 0, profile.length);
    const u = evaluate(profile, 0, size, basis.monomials(offset));
    if (isAdmissible(u)) for (let k = 0; k < size; k++) shifted[k * terms] = u[k];
    for (let a = 0; a < offset.length; a++) {
      const slope = evaluate(profile, 0, size, basis.slopes(offset, a));
      for (let k = 0; k < size; k++) shifted[k * terms + 1 + a] = slope[k];
    }
    return shifted;
  });
}

/** A kernel function: the state at a profile's centre. */
export function centreState(size: number, profile: Vec): Vec {
  const u = new Float64Array(size);
  for (let k = 0; k < size; k++) u[k] = profile[(k * profile.length) / size];
  return u;
}
