import { wire } from '../support/cases.js';
import { rhoCentralFoam } from '../support/openfoam.js';
import { atMost, median, type Study } from '../support/studies.js';

const SWAY = '0.05 * sin(pi * x) * sin(pi * y) * sin(t)';

/** Nanoseconds of processor time a node and stage, over whole steps: the choice of step, mover and limiters included. */
async function stageCost(dimension: number, moving: boolean): Promise<number> {
  const axes = ['x', 'y', 'z'].slice(0, dimension);
  const each = <T>(value: T): T[] => axes.map(() => value);
  const fluid = {
    mesh: { type: 'box', from: each(-1), to: each(1), cells: each(dimension === 2 ? 32 : 8), periodic: axes },
    material: 'ideal-gas',
    discretisation: 'dg-ale',
    ...(moving && { mover: { type: 'prescribed', displacement: each(SWAY) } }),
    initial: {
      density: '1 + 0.2 * sin(pi * (x + y))',
      velocity: each(0.3),
      pressure: '1 + 0.1 * cos(pi * x)',
    },
  };
  const [domain] = (await wire({ domains: { fluid }, time: { end: 1 } }, { threads: 1 })).domains;
  let time = 0;
  const costs = Array.from({ length: 101 }, () => {
    const [started, stages] = [process.cpuUsage(), domain.stages];
    for (let k = 0; k < 10; k++) {
      const step = domain.nextStep(time);
      domain.advance(time, step);
      time += step;
    }
    const { user, system } = process.cpuUsage(started);
    return (1e3 * (user + system)) / ((domain.stages - stages) * domain.discretisation!.nodes);
  });
  return median(costs);
}

const stages: Study = {
  id: 'dg-ale',
  title: 'dg-ale: the cost of a node and stage',
  method:
    'Smooth Euler flow at degree 3 with default options, on periodic boxes of 32² and 8³ elements, on one thread: the median of 101 runs of ten steps. ' +
    "F is rhoCentralFoam's cost of a cell and step. Trixi.jl publishes 44 to 119 ns in 2-D and 102 to 264 ns in 3-D, " +
    'on fixed meshes and other processors.',
  async run() {
    const unit = rhoCentralFoam().nsPerCellStep;
    const findings = [];
    for (const [dimension, bound, movingBound] of [
      [2, 0.03, 0.09],
      [3, 0.13, 0.195],
    ]) {
      const [fixed, moving] = [await stageCost(dimension, false), await stageCost(dimension, true)];
      findings.push(
        atMost(`${dimension}-D, fixed mesh, in F (${fixed.toFixed(0)} ns)`, fixed / unit, bound),
        atMost(`${dimension}-D, moving mesh, in F (${moving.toFixed(0)} ns)`, moving / unit, movingBound),
        { quantity: `${dimension}-D, moving over fixed`, measured: moving / fixed },
      );
    }
    return findings;
  },
};

export default [stages];
