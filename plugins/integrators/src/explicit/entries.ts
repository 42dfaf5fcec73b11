import { integrators, tokens, z, type Entry, type Integrator } from '@kinemesh/sdk';
import { stagesOfEulerStep, stagesOfRate } from './euler-stages.js';
import { explicitIntegrator, type Method } from './explicit-integrator.js';
import { LOW_STORAGE_RK3, LOW_STORAGE_RK4 } from './low-storage.js';
import { EULER, RK4, SSP_RK2, SSP_RK3, SSP_RK43 } from './methods.js';

const inject = {
  compute: tokens.compute,
  communicator: tokens.communicator,
  time: tokens.time,
  discretisation: tokens.discretisation,
};

/** A form that bounds its own Euler step is stable up to that step under any convex combination. */
const CFL_OF_BOUNDED_STEPS = 0.9;

function sspEntry(name: string, description: string, order: number, method: Method): Entry<Integrator> {
  return integrators.entry({
    name,
    description,
    overlap: 0,
    needs: { forms: ['eulerStep', 'rate'] },
    guarantees: { order },
    schema: z.object({}),
    inject,
    create(_, services) {
      const { eulerStep, rate } = services.discretisation.forms;
      return eulerStep
        ? explicitIntegrator({ ...method, cfl: CFL_OF_BOUNDED_STEPS }, stagesOfEulerStep(eulerStep), services)
        : explicitIntegrator(method, stagesOfRate(rate!, services.time.steady), services);
    },
  });
}

function rateEntry(name: string, description: string, order: number, method: Method): Entry<Integrator> {
  return integrators.entry({
    name,
    description,
    overlap: 0,
    needs: { forms: ['rate'] },
    guarantees: { order },
    schema: z.object({}),
    inject,
    create: (_, services) =>
      explicitIntegrator(
        method,
        stagesOfRate(services.discretisation.forms.rate!, services.time.steady),
        services,
      ),
  });
}

export const explicitIntegrators = [
  sspEntry('euler', 'Forward Euler: one stage, first order.', 1, EULER),
  sspEntry('ssp-rk2', "Heun's strong-stability-preserving method: two stages, second order.", 2, SSP_RK2),
  sspEntry(
    'ssp-rk3',
    "Shu and Osher's strong-stability-preserving method: three stages, third order.",
    3,
    SSP_RK3,
  ),
  sspEntry(
    'ssp-rk43',
    'Strong-stability-preserving in four stages, third order: twice the step of ssp-rk3.',
    3,
    SSP_RK43,
  ),
  rateEntry('rk4', 'The classical explicit Runge-Kutta method: four stages, fourth order.', 4, RK4),
  rateEntry(
    'low-storage-rk3',
    "Williamson's method with one register: three stages, third order.",
    3,
    LOW_STORAGE_RK3,
  ),
  rateEntry(
    'low-storage-rk4',
    "Carpenter and Kennedy's method with one register: five stages, fourth order.",
    4,
    LOW_STORAGE_RK4,
  ),
];
