import { dot, kernel } from '@kinemesh/sdk';
import type { ConservationLaw, EntropyPair, Vec, WaveFan } from '@kinemesh/sdk';

type Waves = Pick<ConservationLaw, 'scalar' | 'waveFan' | 'exactRiemann' | 'entropies'>;
type ExactRiemann = NonNullable<ConservationLaw['exactRiemann']>;
type ScalarLaw = NonNullable<ConservationLaw['scalar']>;

/** η = u²/2 with its flux ∫ u f'(u) du. */
const square = (flux: EntropyPair['flux']): Waves['entropies'] => ({
  square: { value: (u) => 0.5 * u[0] * u[0], flux },
});

/** Writes f'(u) times `factor` u². */
function velocityTimesSquare({ velocity }: ScalarLaw, factor: number): EntropyPair['flux'] {
  return kernel({ velocity, factor }, ({ velocity, factor }, u: Vec, at: Vec, out: Vec) => {
    velocity(u[0], at, out);
    for (let d = 0; d < out.length; d++) out[d] *= factor * u[0] * u[0];
  });
}

/** Each side is its f'(u). Where characteristics converge, a quadratic flux makes a shock at their mean speed. */
function characteristicFan(dimension: number, { velocity, linear }: ScalarLaw): WaveFan {
  return {
    size: dimension,
    prepare: kernel({ velocity }, ({ velocity }, u: Vec, at: Vec, side: Vec) => velocity(u[0], at, side)),
    closedForm: kernel({ dimension, linear, dot }, ({ dimension, linear, dot }, left, right, normal, out) => {
      const a = dot(dimension, left, normal);
      const b = dot(dimension, right, normal);
      out[0] = Math.min(a, linear ? b : 0.5 * (a + b));
      out[1] = Math.max(b, linear ? a : 0.5 * (a + b));
    }),
  };
}

/** A shock or a fan between two values, whose characteristics have the speeds `a` and `b`. */
function simpleWave(left: number, right: number, a: number, b: number): ReturnType<ExactRiemann> {
  const [tail, head] = a < b ? [a, b] : [(a + b) / 2, (a + b) / 2];
  return kernel({ ends: Float64Array.of(left, right, tail, head) }, ({ ends }, speed: number, u: Vec) => {
    if (speed < ends[2]) u[0] = ends[0];
    else if (speed >= ends[3]) u[0] = ends[1];
    else u[0] = ends[0] + ((ends[1] - ends[0]) * (speed - ends[2])) / (ends[3] - ends[2]);
  });
}

function quadraticWaves(dimension: number, scalar: ScalarLaw, solvable = true): Waves {
  const speedOf = (u: number, normal: Vec): number => {
    const velocity = new Float64Array(dimension);
    scalar.velocity(u, [0, 0, 0, 0], velocity);
    return dot(dimension, velocity, normal);
  };
  const exactRiemann: ExactRiemann = ([left], [right], normal) =>
    simpleWave(left, right, speedOf(left, normal), speedOf(right, normal));
  return {
    scalar,
    waveFan: characteristicFan(dimension, scalar),
    exactRiemann: solvable ? exactRiemann : undefined,
    entropies: square(velocityTimesSquare(scalar, scalar.linear ? 1 / 2 : 1 / 3)),
  };
}

export function advectionWaves(
  dimension: number,
  velocityAt: (at: Vec, out: Vec) => void,
  uniform: boolean,
): Waves {
  const velocity = kernel({ velocityAt }, ({ velocityAt }, _u: number, at: Vec, out: Vec) =>
    velocityAt(at, out),
  );
  return quadraticWaves(dimension, { velocity, linear: true }, uniform);
}

export function burgersWaves(dimension: number, direction: readonly number[]): Waves {
  const velocity = kernel(
    { dimension, direction },
    ({ dimension, direction }, u: number, _at: Vec, out: Vec) => {
      for (let d = 0; d < dimension; d++) out[d] = u * direction[d];
    },
  );
  return quadraticWaves(dimension, { velocity, linear: false });
}

/**
 * With n = (cos θ, sin θ) the flux is sin(u + θ). Osher's (1984) formula gives the value on a ray as the one between
 * the two that makes sin(u + θ) - speed u least, or for a falling jump greatest: an end, or a stationary point.
 */
const kppExact: ExactRiemann = ([left], [right], normal) => {
  const data = Float64Array.of(left, right, Math.atan2(normal[1], normal[0]));
  return kernel({ data }, ({ data }, ray: number, u: Vec) => {
    const speed = Math.min(Math.max(ray, -2), 2);
    const sign = data[0] < data[1] ? 1 : -1;
    const cost = (v: number): number => sign * (Math.sin(v + data[2]) - speed * v);
    const least = Math.min(data[0], data[1]);
    const most = Math.max(data[0], data[1]);
    const stationary = -sign * Math.acos(Math.min(Math.max(speed, -1), 1)) - data[2];
    const turn = 2 * Math.PI;
    const first = stationary + turn * Math.ceil((least - stationary) / turn);
    const last = stationary + turn * Math.floor((most - stationary) / turn);
    u[0] = cost(data[0]) < cost(data[1]) ? data[0] : data[1];
    if (first <= most && cost(first) < cost(u[0])) u[0] = first;
    if (last >= least && cost(last) < cost(u[0])) u[0] = last;
  });
};

/** The second derivative of the flux is minus the flux, so it inflects where it vanishes. */
function kppInflects(left: number, right: number, normal: Vec): boolean {
  const flux = (u: number): number => Math.sin(u) * normal[0] + Math.cos(u) * normal[1];
  return Math.abs(right - left) >= Math.PI || flux(left) * flux(right) < 0;
}

/** Guermond and Popov (2017), §6.5. Each side is u, sin u and cos u. */
const kppFan: WaveFan = {
  size: 3,
  prepare(u, _at, side) {
    side[0] = u[0];
    side[1] = Math.sin(u[0]);
    side[2] = Math.cos(u[0]);
  },
  closedForm(left, right, normal, out) {
    const flux = (side: Vec): number => side[1] * normal[0] + side[2] * normal[1];
    const speed = (side: Vec): number => side[2] * normal[0] - side[1] * normal[1];
    const jump = right[0] - left[0];
    out[0] = Math.min(speed(left), speed(right));
    out[1] = Math.max(speed(left), speed(right));
    if (Math.abs(jump) >= Math.PI || flux(left) * flux(right) < 0) {
      out[0] = -1;
      out[1] = 1;
    } else if (speed(left) > speed(right) && Math.abs(jump) > 1e-4) {
      // A shock; across a weaker one this quotient is mostly round-off.
      out[0] = (flux(right) - flux(left)) / jump;
      out[1] = out[0];
    }
  },
};

export const kppWaves: Waves = {
  scalar: {
    velocity(u, _at, out) {
      out[0] = Math.cos(u);
      out[1] = -Math.sin(u);
    },
    linear: false,
    inflects: kppInflects,
  },
  waveFan: kppFan,
  exactRiemann: kppExact,
  entropies: square((u, _at, out) => {
    out[0] = u[0] * Math.sin(u[0]) + Math.cos(u[0]);
    out[1] = u[0] * Math.cos(u[0]) - Math.sin(u[0]);
  }),
};
