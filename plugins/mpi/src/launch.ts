import { cpus } from 'node:os';

/** What a launcher has told this process through its environment. */
export interface Launch {
  readonly rank: number;
  /** Some launchers do not say. */
  readonly size?: number;
  /** Whether this machine has more ranks than cores. */
  readonly crowded: boolean;
  /** The libraries that may belong to it, the likeliest first. */
  readonly libraries: readonly string[];
}

const OPEN_MPI = ['libmpi.so.40', 'libmpi.40.dylib'];
/** Intel's, Cray's and MVAPICH share MPICH's binary interface. */
const MPICH = ['libmpich.so.12', 'libmpi.so.12', 'libmpi.12.dylib'];

const LAUNCHERS = [
  { rank: 'OMPI_COMM_WORLD_RANK', size: 'OMPI_COMM_WORLD_SIZE', libraries: OPEN_MPI },
  { rank: 'PMI_RANK', size: 'PMI_SIZE', libraries: [...MPICH, ...OPEN_MPI] },
  // A batch script has a task's number too, but only srun gives it a step.
  { rank: 'SLURM_PROCID', size: 'SLURM_STEP_NUM_TASKS', libraries: [...OPEN_MPI, ...MPICH] },
];

/** Nothing if this process is alone. */
export function findLaunch(env: NodeJS.ProcessEnv): Launch | undefined {
  const chosen = env.KINEMESH_MPI_LIBRARY ? [env.KINEMESH_MPI_LIBRARY] : undefined;
  const beside = env.OMPI_COMM_WORLD_LOCAL_SIZE ?? env.MPI_LOCALNRANKS;
  const crowded = beside !== undefined && Number(beside) > cpus().length;
  const known = LAUNCHERS.find(({ size }) => env[size]);
  if (known) {
    const size = Number(env[known.size]);
    return size > 1
      ? { rank: Number(env[known.rank]), size, crowded, libraries: chosen ?? known.libraries }
      : undefined;
  }
  return env.PMIX_RANK
    ? { rank: Number(env.PMIX_RANK), crowded, libraries: chosen ?? [...OPEN_MPI, ...MPICH] }
    : undefined;
}
