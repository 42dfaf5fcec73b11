import boundaries from '@kinemesh/boundaries';
import convexCg from '@kinemesh/convex-cg';
import type { Plugin } from '@kinemesh/core';
import couplers from '@kinemesh/couplers';
import edgeFv from '@kinemesh/edge-fv';
import dgAle from '@kinemesh/dg-ale';
import fluxes from '@kinemesh/fluxes';
import hybridSolid from '@kinemesh/hybrid-solid';
import integrators from '@kinemesh/integrators';
import materials from '@kinemesh/materials';
import meshes from '@kinemesh/meshes';
import monitors from '@kinemesh/monitors';
import movers from '@kinemesh/movers';
import mpi from '@kinemesh/mpi';
import solvers from '@kinemesh/solvers';
import structures from '@kinemesh/structures';
import supg from '@kinemesh/supg';
import turbulence from '@kinemesh/turbulence';

/** The plugins that every case has. */
export const bundledPlugins: readonly Plugin[] = [
  // Schemes
  convexCg,
  edgeFv,
  hybridSolid,
  supg,
  structures,
  dgAle,
  // Their parts
  materials,
  turbulence,
  boundaries,
  fluxes,
  integrators,
  solvers,
  couplers,
  mpi,
  // Meshes and measurements
  meshes,
  movers,
  monitors,
];
