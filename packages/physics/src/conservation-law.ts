import { kernel, type Vec } from '@kinemesh/compute';
import type { Field, FieldValues } from '@kinemesh/core';
import { componentValues, evaluator, givenNames, notAState, widthOf } from './field-values.js';
import { type FluidBoundary, fluidBoundaries } from './fluid-boundary.js';
import type { ConservationLaw, Face } from './law.js';

type Essentials = 'equations' | 'dimension' | 'primitives' | 'flux' | 'waveSpeeds';

/**
 * What an author writes. Its fluxes and speeds are those through a face at rest. Unless it says otherwise, the
 * primitive variables are the conserved ones and the only fields.
 */
export interface LawDefinition
  extends Pick<ConservationLaw, Essentials>, Partial<Omit<ConservationLaw, Essentials | 'size' | 'fields'>> {
  /** Fields besides the primitive variables, each with a function in `fieldValues`. */
  readonly derived?: readonly Field[];
}

type Conversion = (from: Vec, to: Vec) => void;

function primitiveReaders(
  { primitives, dimension }: LawDefinition,
  toPrimitive: Conversion,
): Record<string, Conversion> {
  const size = widthOf(primitives, dimension);
  const readers = primitives.map((field, index) => {
    const first = widthOf(primitives.slice(0, index), dimension);
    const uses = { size, first, width: widthOf([field], dimension), toPrimitive };
    const read = kernel(uses, ({ size, first, width, toPrimitive }, u: Vec, out: Vec) => {
      const w = new Float64Array(size);
      toPrimitive(u, w);
      for (let k = 0; k < width; k++) out[k] = w[first + k];
    });
    return [field.name, read];
  });
  return Object.fromEntries(readers);
}

function stateFromPrimitives(
  { primitives, dimension }: LawDefinition,
  toConserved: Conversion,
  values: FieldValues,
): Conversion {
  const names = primitives.map(({ name }) => name);
  if (givenNames(values).length !== names.length || names.some((name) => !values[name])) {
    throw notAState(names.join(' and '), values);
  }
  const components = componentValues(values, primitives, dimension);
  const uses = { size: components.length, primitivesAt: evaluator(components), toConserved };
  return kernel(uses, ({ size, primitivesAt, toConserved }, at: Vec, u: Vec) => {
    const w = new Float64Array(size);
    primitivesAt(at, w);
    toConserved(w, u);
  });
}

/** The characteristic speeds of the two states enclose the fan if the flux is convex and the shocks are weak. */
function spanOf(waveSpeeds: ConservationLaw['waveSpeeds']): ConservationLaw['fanSpeeds'] {
  return kernel({ waveSpeeds }, ({ waveSpeeds }, left: Vec, right: Vec, face: Face, out: Vec) => {
    const ofLeft = new Float64Array(2);
    const ofRight = new Float64Array(2);
    waveSpeeds(left, face, ofLeft);
    waveSpeeds(right, face, ofRight);
    out[0] = Math.min(ofLeft[0], ofRight[0]);
    out[1] = Math.max(ofLeft[1], ofRight[1]);
  });
}

/** Completes a conservation law, and makes its fluxes and speeds right on moving faces. */
export function conservationLaw(definition: LawDefinition): ConservationLaw {
  const { derived = [], ...given } = definition;
  const { primitives, dimension } = given;
  const size = widthOf(primitives, dimension);
  const copy = kernel({ size }, ({ size }, from: Vec, to: Vec) => {
    for (let k = 0; k < size; k++) to[k] = from[k];
  });
  const { toPrimitive = copy, toConserved = copy } = given;
  const stateFrom = given.stateFrom ?? ((values) => stateFromPrimitives(definition, toConserved, values));
  const fan = given.fanSpeeds ?? spanOf(given.waveSpeeds);

  return {
    boundaries: fluidBoundaries,
    coupledBoundary: given.reflect && 'wall',
    cutBoundary: 'outflow',
    isWall: ({ wallFlux }: FluidBoundary) => wallFlux !== undefined,
    balances: primitives,
    constraints: [],
    takesBodyForce: given.bodyForceSource !== undefined,
    checkInitial: (values) => void stateFrom(values),
    ...given,
    size,
    fields: [...primitives, ...derived],
    fieldValues: { ...primitiveReaders(definition, toPrimitive), ...given.fieldValues },
    toPrimitive,
    toConserved,
    stateFrom,
    flux: kernel({ size, atRest: given.flux }, ({ size, atRest }, u: Vec, face: Face, out: Vec) => {
      atRest(u, face, out);
      for (let k = 0; k < size; k++) out[k] -= face.speed * u[k];
    }),
    waveSpeeds: kernel({ atRest: given.waveSpeeds }, ({ atRest }, u: Vec, face: Face, out: Vec) => {
      atRest(u, face, out);
      for (let k = 0; k < 2; k++) out[k] -= face.speed;
    }),
    fanSpeeds: kernel({ fan }, ({ fan }, left: Vec, right: Vec, face: Face, out: Vec) => {
      fan(left, right, face, out);
      for (let k = 0; k < 2; k++) out[k] -= face.speed;
    }),
  };
}
