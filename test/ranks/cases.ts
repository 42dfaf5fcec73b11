// Small cases that no symmetry makes easy, with parts that are well larger than their layers of ghosts.

export const BLAST = `
parameters: {inside: '(x - 0.9)^2 + (y - 0.4)^2 < 0.09'}
domains:
  fluid:
    mesh: {type: box, from: [0, 0], to: [2, 1], cells: [32, 16], shape: triangle}
    material: ideal-gas
    discretisation: edge-fv
    initial: {density: 1 + 0.2 * sin(5 * x + 3 * y), velocity: [0.3 * y, 0.2 * sin(3 * x)], pressure: 'inside ? 4 : 1 + 0.1 * x'}
    boundaries: {default: slip-wall, xmax: outflow}
time: {end: 0.1}
monitors:
  loads: {type: force, boundary: [ymin, xmin]}
  mass: {type: integral, field: density}
  span: {type: range, field: pressure}
  apart: {type: error, exact: {density: 1}}
  corner: {type: probe, field: velocity, at: [1, 0.5]}
  across: {type: line, from: [-0.1, 0.25], to: [2, 0.75], points: 43}
  floor: {type: surface, boundary: [ymin, xmin]}
`;

export const VORTEX = `
parameters:
  bump: 5 / (2 * pi) * exp((1 - (x - 0.5)^2 - y^2) / 2)
  theta: 1 - bump^2 / 7
  sway: 0.3 * sin(pi * x / 5) * cos(pi * y / 5) * sin(pi * t)
domains:
  fluid:
    mesh: {type: box, from: [-5, -5], to: [5, 5], cells: [24, 20], periodic: [x, y]}
    material: ideal-gas
    discretisation: edge-fv
    mover: {type: prescribed, displacement: [sway, -sway]}
    initial: {density: theta^2.5, velocity: [1 - bump * y, 0.5 + bump * (x - 0.5)], pressure: theta^3.5}
time: {end: 0.6}
output: {every: 0.3}
monitors:
  mass: {type: integral, field: density}
  centre: {type: probe, field: pressure, at: [1.25, 0.5]}
  cells: mesh-quality
`;

export const PITCHING = `
domains:
  fluid:
    mesh: {type: naca, cells: [48, 12]}
    material: ideal-gas
    discretisation: edge-fv
    initial: &stream {density: 1.4, velocity: [0.5, 0.02], pressure: 1}
    boundaries:
      default: {type: far-field, <<: *stream}
      airfoil: {type: slip-wall, motion: {angle: 0.1 * sin(5 * t), about: [0.25, 0]}}
time: {end: 0.02}
monitors:
  loads: {type: force, boundary: airfoil}
  skin: {type: surface, boundary: airfoil}
`;
