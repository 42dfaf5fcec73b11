import { Run } from '@kinemesh/core';
import { along, MATERIALS, MESHES } from './axes.js';

/** A state of rest with a uniform pressure or stress of 0.001 on the side xmax, of which every monitor is exact. */
function atRest(family, d) {
  if (family === 'solid') {
    const mirrors = Object.fromEntries(
      ['xmin', 'ymin', 'zmin'].slice(0, d).map((side) => [side, 'symmetry']),
    );
    const boundaries = { ...mirrors, xmax: { type: 'pressure', value: 1e-3 } };
    return { sections: { boundaries }, time: 'steady', field: 'vonMises', push: -1e-3 };
  }
  const initial = { pressure: 1e-3, velocity: along(d), ...(family.endsWith('gas') && { density: 1 }) };
  const ends = family === 'liquid' ? { xmin: { type: 'outflow', pressure: 1e-3 } } : {};
  const sections = { initial, boundaries: { ...ends, default: 'slip-wall' } };
  return { sections, time: { end: 0.02, step: 0.01 }, field: 'pressure', push: 1e-3 };
}

export function monitorTrial({ scheme, material, mesh }) {
  const { dimension: d, options } = MESHES[mesh];
  const { family, spec } = MATERIALS[material];
  const { sections, time, field, push } = atRest(family, d);
  const [from, to] = [along(d, 0.2, 0.3, 0.4), along(d, 0.7, 0.6, 0.8)];
  const monitors = {
    line: { type: 'line', from, to, points: 3, fields: [field] },
    surface: { type: 'surface', boundary: 'xmax', fields: [field] },
    force: { type: 'force', boundary: 'xmax' },
    probe: { type: 'probe', field, at: from },
    integral: { type: 'integral', field },
    range: { type: 'range', field },
    error: { type: 'error', exact: { [field]: 2e-3 }, quadrature: 2 },
  };
  const cells = along(d, 2, 2, 2);
  const domain = {
    mesh: { type: 'box', cells, ...options },
    material: spec(d),
    discretisation: scheme,
    ...sections,
  };

  async function measure(simulation) {
    const { status, message, values } = await new Run(simulation).complete();
    if (status === 'failed') throw new Error(message);
    const [line, surface] = simulation.monitors.slice(0, 2).map(({ monitor }) => monitor.table());
    const column = ({ columns, rows }, name) => rows.map((row) => row[columns.indexOf(name)]);
    const levels = ['probe', 'integral', 'range.min', 'range.max', `error.${field}.l1`].map(
      (name) => values[name],
    );
    const ratios = [
      ...[...levels, ...column(line, field), ...column(surface, field)].map((value) => value / 1e-3),
      ...[values['force.x'], ...(family === 'solid' ? [] : column(surface, 'traction.x'))].map(
        (value) => value / push,
      ),
    ];
    return Math.max(...ratios.map((ratio) => Math.abs(ratio - 1)));
  }
  return { source: { domains: { domain }, time, monitors }, measure, limit: 1e-4 };
}
