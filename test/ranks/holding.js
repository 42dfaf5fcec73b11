// Prints, for each rank, what it holds once a case has been set up.
import { setImmediate } from 'node:timers/promises';
import { onRanks, prepare } from '@kinemesh/cli';
import { definePlugin, fluidBoundaries, tokens, z } from 'kinemesh';

let whole;
// Conditions are made before the mesh is divided, so this one sees the whole of it.
const witness = fluidBoundaries.entry({
  name: 'witness',
  description: 'An outflow that notes the mesh.',
  schema: z.object({}),
  inject: { mesh: tokens.mesh },
  create(_, { mesh }) {
    whole = [mesh.points.buffer, mesh.blocks[0].nodes.buffer].map((buffer) => new WeakRef(buffer));
    return {
      exterior(inside, _face, out) {
        for (let k = 0; k < 4; k++) out[k] = inside[k];
      },
    };
  },
});

const source = {
  domains: {
    fluid: {
      mesh: { type: 'box', cells: [160, 160] },
      material: 'ideal-gas',
      discretisation: 'edge-fv',
      mover: 'distance',
      initial: { density: 1, velocity: [0, 0], pressure: 1 },
      boundaries: {
        default: 'witness',
        ymin: { type: 'slip-wall', motion: { displacement: [0, 't * x * (1 - x)'] } },
      },
    },
  },
  time: { end: 1 },
  monitors: {
    floor: { type: 'surface', boundary: 'ymin' },
    spot: { type: 'probe', field: 'density', at: [0.5, 0.5] },
  },
};

async function bytesHeld() {
  for (let pass = 0; pass < 3; pass++) {
    await setImmediate();
    globalThis.gc();
  }
  return process.memoryUsage().arrayBuffers;
}

await onRanks(async (ranks) => {
  const before = await bytesHeld();
  const plugins = [definePlugin({ name: 'witness', entries: [witness] })];
  const simulation = await prepare(source, { backend: 'js', plugins }, ranks);
  const bytes = (await bytesHeld()) - before;
  const all = ranks.gather({ bytes, keepsWholeMesh: whole.some((reference) => reference.deref()) });
  if (simulation.ranks.isRoot) console.log(JSON.stringify(all));
});
