import { definePlugin, networks, z } from '@kinemesh/sdk';
import { findLaunch } from './launch.js';
import { openMpi } from './library.js';
import { MpiNetwork } from './network.js';

const mpi = networks.entry({
  name: 'mpi',
  description: "The processes that mpirun or srun has started, joined by the system's Open MPI or MPICH.",
  schema: z.object({}),
  create() {
    const launch = findLaunch(process.env);
    return launch && new MpiNetwork(openMpi(launch), launch.crowded);
  },
});

export default definePlugin({ name: 'mpi', entries: [mpi] });
