import { spawnSync, type SpawnOptions } from 'node:child_process';

const launcherOf = (names: string[], family: RegExp) =>
  names.find((name) => family.test(spawnSync(name, ['--version'], { encoding: 'utf8' }).stdout ?? ''));

export const openMpi = launcherOf(['mpirun.openmpi', 'mpirun'], /Open MPI|OpenRTE/);
export const mpich = launcherOf(['mpirun.mpich', 'mpirun'], /HYDRA/);

/** For `test.skipIf`; put `NEEDS_MPI` in the title, so that a skipped test says why. */
export const noMpi = !openMpi;
export const NEEDS_MPI = '(needs Open MPI)';

/** Loopback and shared memory only, and as many ranks as a test likes. */
export const LOCAL = {
  OMPI_ALLOW_RUN_AS_ROOT: '1',
  OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: '1',
  OMPI_MCA_pml: 'ob1',
  OMPI_MCA_btl: 'self,vader',
  OMPI_MCA_btl_vader_single_copy_mechanism: 'none',
  OMPI_MCA_osc: '^ucx',
  OMPI_MCA_oob_tcp_if_include: 'lo',
  OMPI_MCA_mpi_yield_when_idle: '0',
  UCX_TLS: 'self,posix',
};

/** A launcher's command and arguments for some ranks of Node on this machine. */
export function launch(ranks: number, args: readonly string[], { launcher = openMpi!, env = {} } = {}) {
  const placement =
    launcher === mpich
      ? ['-hosts', '127.0.0.1', '-launcher', 'fork']
      : ['--oversubscribe', '--bind-to', 'none'];
  return {
    command: launcher,
    args: [...placement, '-n', String(ranks), process.execPath, ...args],
    env: { ...process.env, ...LOCAL, ...env },
  };
}

/** Runs Node on some ranks to its end. A hang ends with a status of null. */
export function mpirun(
  ranks: number,
  nodeArgs: readonly string[],
  options: { launcher?: string } & Pick<SpawnOptions, 'cwd' | 'env'> = {},
) {
  const { command, args, env } = launch(ranks, nodeArgs, options);
  const { status, stdout, stderr, error } = spawnSync(command, args, {
    cwd: options.cwd,
    env,
    encoding: 'utf8',
    timeout: 280_000,
  });
  return { status: error ? null : status, stdout, stderr };
}
