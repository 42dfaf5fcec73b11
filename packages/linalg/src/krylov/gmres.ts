import { compiled } from '../compiled.js';
import type { Cycle, Method, System } from './method.js';

/** Takes h v from w, and in the same pass finds the product of what is left with the next vector. */
const projectLoop = compiled((compute) =>
  compute.reduce(
    'sum',
    (i: number, h: number, v: Float64Array, w: Float64Array, next: Float64Array) => {
      const left = w[i] - h * v[i];
      w[i] = left;
      return left * next[i];
    },
    { name: 'gmres projection' },
  ),
);

/** Modified Gram-Schmidt. Returns the new column of the Hessenberg matrix, leaving w unscaled. */
function orthogonalise({ algebra, count }: System, basis: Float64Array[], w: Float64Array): number[] {
  const project = projectLoop(algebra.compute);
  const last = basis.length - 1;
  const h = [algebra.dot(count, w, basis[0])];
  for (let j = 0; j < last; j++) h.push(project(count, h[j], basis[j], w, basis[j + 1]));
  algebra.combine(count, -h[last], basis[last], 1, w);
  h.push(algebra.norm(count, w));
  return h;
}

/** The same by classical Gram-Schmidt, twice over (Giraud et al. 2005), for which the ranks meet only twice. */
function orthogonaliseOnRanks({ algebra, count }: System, basis: Float64Array[], w: Float64Array): number[] {
  const local = algebra.local();
  // With zeros at the ghosts of every vector, the products need no mask.
  algebra.clearGhosts(w);
  const project = (vectors: Float64Array[]): Float64Array => {
    const products = Float64Array.from(vectors, (v) => local.dot(count, v, w));
    algebra.communicator.combine('sum', products);
    basis.forEach((v, j) => algebra.combine(count, -products[j], v, 1, w));
    return products;
  };
  const first = project(basis);
  const second = project([...basis, w]);
  const square = basis.reduce((left, _, j) => left - second[j] ** 2, second[basis.length]);
  return [...first.map((h, j) => h + second[j]), Math.sqrt(Math.max(square, 0))];
}

/** The least-squares problem of GMRES, kept triangular by Givens rotations. */
class LeastSquares {
  private readonly columns: number[][] = [];
  private readonly rotations: [cosine: number, sine: number][] = [];
  private readonly right: number[];

  constructor(norm: number) {
    this.right = [norm];
  }

  get residual(): number {
    return Math.abs(this.right[this.columns.length]);
  }

  /** Adds a Hessenberg column, unless it depends on the earlier ones or is not finite. */
  add(h: number[]): boolean {
    const k = this.columns.length;
    const length = Math.hypot(...h);
    this.rotations.forEach(([cosine, sine], j) => {
      const upper = cosine * h[j] + sine * h[j + 1];
      h[j + 1] = cosine * h[j + 1] - sine * h[j];
      h[j] = upper;
    });
    const pivot = Math.hypot(h[k], h[k + 1]);
    if (!(pivot > 16 * Number.EPSILON * length)) return false;
    const cosine = h[k] / pivot;
    const sine = h[k + 1] / pivot;
    h[k] = pivot;
    this.right.push(-sine * this.right[k]);
    this.right[k] *= cosine;
    this.rotations.push([cosine, sine]);
    this.columns.push(h);
    return true;
  }

  solution(): number[] {
    const y = this.right.slice(0, -1);
    for (let k = y.length - 1; k >= 0; k--) {
      y[k] /= this.columns[k][k];
      for (let j = 0; j < k; j++) y[j] -= this.columns[k][j] * y[k];
    }
    return y;
  }
}

/**
 * Flexible GMRES (Saad 1993), restarted after `restart` iterations. It keeps the preconditioned
 * vectors, so the preconditioner may change from one iteration to the next.
 */
export function gmres(restart = 50): Method {
  return (system, { x, residual: w, norm, target, budget }) => {
    const { algebra, count } = system;
    const problem = new LeastSquares(norm);
    const basis: Float64Array[] = [];
    let end: Cycle['end'] = 'unfinished';
    let length = norm;
    algebra.clearGhosts(w);
    for (let k = 0; k < Math.min(restart, budget) && end === 'unfinished'; k++) {
      const v = system.vector(2 * k);
      const z = system.vector(2 * k + 1);
      algebra.combine(count, 1 / length, w, 0, v);
      basis.push(v);
      system.precondition(v, z);
      system.multiply(z, w);
      const h = (algebra.communicator.part ? orthogonaliseOnRanks : orthogonalise)(system, basis, w);
      length = h[k + 1];
      if (!problem.add(h)) end = 'breakdown';
      else if (problem.residual <= target) end = 'reached';
    }
    problem.solution().forEach((y, k) => algebra.combine(count, y, system.vector(2 * k + 1), 1, x));
    return { iterations: basis.length, end };
  };
}
