import type { MedianDual } from '@kinemesh/sdk';
import { incrementWeights, type AleScheme, type Levels, type Sample } from './ale-schemes.js';
import type { Configuration } from './configuration.js';
import type { ControlVolumes } from './control-volumes.js';
import type { DualFaces } from './faces.js';

const KINDS = ['edges', 'facets'] as const;

type MovingFaces = Record<(typeof KINDS)[number], { normals: Float64Array; rates: Float64Array }>;

export interface WeightedFaces {
  readonly weight: number;
  /** The same object comes back at the same place in the list, refilled. */
  readonly faces: DualFaces;
}

/** The geometry of an implicit step on a moving mesh. It is derived afresh from the mesh's history each step. */
export class SampledGeometry {
  /** Where diffusion and sources are evaluated. */
  readonly diffusionShape: Configuration;
  /** The nodes' velocities, for walls, by the step's backward difference. */
  readonly velocity: Float64Array;
  private readonly faces: MovingFaces[] = [];
  private readonly diffusionPoints: Float64Array;
  private readonly points: Float64Array;
  private readonly from: Float64Array;
  private readonly to: Float64Array;
  private readonly metrics: Configuration['metrics'];
  private readonly swept: ReturnType<MedianDual['sweep']>;

  constructor(
    private readonly cells: ControlVolumes,
    private readonly scheme: AleScheme,
  ) {
    const positions = (): Float64Array => new Float64Array(cells.geometry.points.length);
    [this.velocity, this.points, this.from, this.to] = [positions(), positions(), positions(), positions()];
    this.diffusionPoints = scheme.diffusion ? positions() : cells.geometry.points;
    this.diffusionShape = scheme.diffusion
      ? cells.configuration(cells.placeIn(this.diffusionPoints))
      : cells.now;
    this.metrics = cells.dual.createMetrics();
    this.swept = cells.dual.createSweep();
  }

  /** Called when the mesh has moved, with the weights of the backward difference. */
  update(weights: readonly number[]): WeightedFaces[] {
    const { cells, scheme } = this;
    cells.follow();
    cells.takeCoupledVelocity(this.combine(weights, this.velocity));
    if (scheme.diffusion) this.diffusionShape.measure(this.combine(scheme.diffusion, this.diffusionPoints));

    const times = weights.map((_, back) => cells.geometry.level(back).time);
    const samples = scheme.convection({ weights, times });
    const groups =
      scheme.averaging === 'flux' ? samples.map((sample) => [{ ...sample, weight: 1 }]) : [samples];
    return groups.map((group, index) => {
      const faces = (this.faces[index] ??= this.createFaces());
      for (const kind of KINDS) for (const values of Object.values(faces[kind])) values.fill(0);
      for (const sample of group) this.addSample(sample, weights, times[0] - times[1], faces);
      return { weight: scheme.averaging === 'flux' ? samples[index].weight : 1, faces };
    });
  }

  /** The nodes' volumes some levels back, in an array that the next call overwrites. */
  volumesAt(back: number): Float64Array {
    return this.cells.dual.measure(this.cells.geometry.level(back).points, this.metrics).volumes;
  }

  private addSample(sample: Sample, weights: readonly number[], step: number, faces: MovingFaces): void {
    const { cells, points, from, to } = this;
    const { weight, positions, velocity } = sample;
    const { normals, facetNormals } = cells.dual.measure(this.combine(positions, points), this.metrics);
    cells.blend(weight, normals, 1, faces.edges.normals);
    cells.blend(weight, facetNormals, 1, faces.facets.normals);

    const addSweep = (factor: number, start: Float64Array, end: Float64Array): void => {
      cells.dual.sweep(start, end, this.swept);
      for (const kind of KINDS) cells.blend(weight * factor, this.swept[kind], 1, faces[kind].rates);
    };
    if (!velocity) {
      const level = (back: number): Float64Array => cells.geometry.level(back).points;
      incrementWeights(weights).forEach((factor, back) => addSweep(factor, level(back + 1), level(back)));
      return;
    }
    // The volume swept from -τ to τ is 2 τ ∫ w·n + c τ³, so two values of τ give the integral exactly.
    for (const [factor, reach] of [
      [4 / (3 * step), step / 2],
      [-1 / (6 * step), step],
    ]) {
      cells.blend(1, points, -reach, this.combine(velocity, from));
      cells.blend(1, points, reach, this.combine(velocity, to));
      addSweep(factor, from, to);
    }
  }

  private combine(levels: Levels, out: Float64Array): Float64Array {
    const { cells } = this;
    levels.forEach((factor, back) =>
      cells.blend(factor, cells.geometry.level(back).points, back === 0 ? 0 : 1, out),
    );
    return out;
  }

  private createFaces(): MovingFaces {
    const { dual, dimension } = this.cells;
    const shapes = (count: number): MovingFaces['edges'] => ({
      normals: new Float64Array(count * dimension),
      rates: new Float64Array(count),
    });
    return { edges: shapes(dual.edgeCount), facets: shapes(dual.facetCount) };
  }
}
