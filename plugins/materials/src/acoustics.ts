import { conservationLaw, kernel, materials, tokens, z } from '@kinemesh/sdk';
import type { ConservationLaw, Face, Vec } from '@kinemesh/sdk';

/** dp/dt + ρ c² div v = 0 and ρ dv/dt + grad p = 0, for the state (p, v). */
function acousticLaw(dimension: number, density: number, c: number): ConservationLaw {
  const along = kernel({ dimension }, ({ dimension }, u: Vec, normal: Vec) => {
    let sum = 0;
    for (let d = 0; d < dimension; d++) sum += u[1 + d] * normal[d];
    return sum;
  });
  const uses = {
    dimension,
    along,
    c,
    density,
    volume: 1 / density,
    stiffness: density * c * c,
    impedance: density * c,
  };

  return conservationLaw({
    equations: 'acoustics',
    dimension,
    primitives: [
      { name: 'pressure', kind: 'scalar' },
      { name: 'velocity', kind: 'vector' },
    ],

    flux: kernel(uses, ({ dimension, along, stiffness, volume }, u: Vec, face: Face, out: Vec) => {
      out[0] = stiffness * along(u, face.normal);
      for (let d = 0; d < dimension; d++) out[1 + d] = volume * u[0] * face.normal[d];
    }),

    waveSpeeds: kernel(uses, ({ c }, _u: Vec, _face: Face, out: Vec) => {
      out[0] = -c;
      out[1] = c;
    }),

    // Two sound waves, and the velocity along the face, which stands still and so crosses only a moving face.
    absoluteFlux: kernel(uses, ({ dimension, along, c, impedance }, u: Vec, face: Face, out: Vec) => {
      const normalVelocity = along(u, face.normal);
      const forward = 0.5 * Math.abs(c - face.speed) * (u[0] + impedance * normalVelocity);
      const backward = 0.5 * Math.abs(c + face.speed) * (u[0] - impedance * normalVelocity);
      out[0] = forward + backward;
      for (let d = 0; d < dimension; d++) {
        const tangential = u[1 + d] - normalVelocity * face.normal[d];
        out[1 + d] = ((forward - backward) / impedance) * face.normal[d] + Math.abs(face.speed) * tangential;
      }
    }),

    // The entropy is the acoustic energy, p² / (2 ρ c²) + ρ v² / 2.
    entropyVariables: kernel(uses, ({ dimension, density, stiffness }, u: Vec, v: Vec) => {
      v[0] = u[0] / stiffness;
      for (let d = 1; d <= dimension; d++) v[d] = density * u[d];
    }),

    entropies: {
      physical: {
        value: kernel(uses, ({ dimension, density, stiffness }, u: Vec) => {
          let energy = (u[0] * u[0]) / stiffness;
          for (let d = 1; d <= dimension; d++) energy += density * u[d] * u[d];
          return 0.5 * energy;
        }),
        flux: kernel(uses, ({ dimension }, u: Vec, _at: Vec, out: Vec) => {
          for (let d = 0; d < dimension; d++) out[d] = u[0] * u[1 + d];
        }),
      },
    },

    // The waves are the same in every state.
    waveFan: {
      size: 1,
      prepare: kernel(uses, ({ c }, _u: Vec, _at: Vec, side: Vec) => {
        side[0] = c;
      }),
      closedForm: (left: Vec, right: Vec, _normal: Vec, out: Vec) => {
        out[0] = -left[0];
        out[1] = right[0];
      },
    },

    reflect: kernel(uses, ({ dimension, along }, u: Vec, face: Face, out: Vec) => {
      const kick = 2 * (face.speed - along(u, face.normal));
      out[0] = u[0];
      for (let d = 0; d < dimension; d++) out[1 + d] = u[1 + d] + kick * face.normal[d];
    }),

    bodyForceSource: kernel(uses, ({ dimension }, _u: Vec, force: Vec, out: Vec) => {
      out[0] = 0;
      for (let d = 0; d < dimension; d++) out[1 + d] = force[d];
    }),
  });
}

export const acoustics = materials.entry({
  name: 'acoustics',
  description: 'Small disturbances of pressure and velocity in a uniform fluid at rest.',
  guarantees: { derivatives: true, waveSpeedBound: true, objectivity: true },
  samples: [{ options: { density: 1.2, soundSpeed: 3 } }],
  schema: z.object({
    density: z.number().positive().describe('Of the undisturbed fluid.'),
    soundSpeed: z.number().positive(),
  }),
  inject: { dimension: tokens.dimension },
  create: ({ density, soundSpeed }, { dimension }) => acousticLaw(dimension, density, soundSpeed),
});
