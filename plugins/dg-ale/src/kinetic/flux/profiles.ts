import { admissibility, kernel, type Vec } from '@kinemesh/sdk';
import { evaluate } from '../quadratics.js';
import type { KineticSpace } from '../space.js';

/** A kernel function: the expansion of a profile about a place, where the case's source drives it too. */
export function expander({ law, basis, expansions, source }: KineticSpace): (profile: Vec, at: Vec) => Vec {
  const uses = { size: law.size, terms: basis.terms, expand: expansions.expand, source };
  return kernel(uses, ({ size, terms, expand, source }, profile: Vec, at: Vec) => {
    const [u, forcing] = [new Float64Array(size), new Float64Array(size)];
    for (let k = 0; k < size; k++) u[k] = profile[k * terms];
    if (source) source(u, at, forcing);
    return expand(profile, forcing);
  });
}

/** A kernel function: the state that a profile gives at an offset from its centre, or at the centre if that is unphysical. */
export function profileReader({ law, basis }: KineticSpace): (profile: Vec, offset: Vec) => Vec {
  const uses = { size: law.size, basis, isAdmissible: admissibility(law), evaluate };
  return kernel(uses, ({ size, basis, isAdmissible, evaluate }, profile: Vec, offset: Vec) => {
    const u = evaluate(profile, 0, size, basis.monomials(offset));
    if (!isAdmissible(u)) for (let k = 0; k < size; k++) u[k] = profile[k * basis.terms];
    return u;
  });
}
