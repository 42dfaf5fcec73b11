# In centimetres, grams and seconds.
title: Block with a flexible tail
parameters:
  early: "t < 0.1 ? 0 : t < 0.15 ? 0.35 : t < 0.2 ? 1.5 : t < 0.3 ? 2.3 : t < 0.4 ? 3.1 : t < 0.5 ? 4.2 : 6.5"
  late: "t < 0.8 ? 5.5 : t < 0.9 ? 5 : t < 1 ? 4 : t < 1.1 ? 3 : t < 1.2 ? 2 : t < 1.3 ? 1 : 0"
  kick: "t < 0.7 ? early : late"

domains:
  fluid:
    mesh:
      type: blocks
      points:
        {a0: [0, 0], a1: [4.5, 0], a2: [5.5, 0], a3: [9.5, 0], a4: [19.5, 0],
         b0: [0, 5.5], b1: [4.5, 5.5], b2: [5.5, 5.5], b3: [9.5, 5.5], b4: [19.5, 5.5],
         c2: [5.5, 5.97], c3: [9.5, 5.97], c4: [19.5, 5.97], d2: [5.5, 6.03], d3: [9.5, 6.03], d4: [19.5, 6.03],
         e0: [0, 6.5], e1: [4.5, 6.5], e2: [5.5, 6.5], e3: [9.5, 6.5], e4: [19.5, 6.5],
         f0: [0, 12], f1: [4.5, 12], f2: [5.5, 12], f3: [9.5, 12], f4: [19.5, 12]}
      blocks:
        - {corners: [b1, b0, a0, a1], cells: [16, 22], grading: [25, 20]}
        - {corners: [b1, b2, a2, a1], cells: [14, auto]}
        - {corners: [b2, b3, a3, a2], cells: [40, auto]}
        - {corners: [b3, b4, a4, a3], cells: [25, auto], grading: [16, auto]}
        - {corners: [b1, b0, e0, e1], cells: [auto, 18]}
        - {corners: [b2, b3, c3, c2], cells: [auto, 10]}
        - {corners: [b3, b4, c4, c3]}
        - {corners: [c3, c4, d4, d3], cells: [auto, 1]}
        - {corners: [d2, d3, e3, e2], cells: [40, 10]}
        - {corners: [d3, d4, e4, e3]}
        - {corners: [e1, e0, f0, f1], cells: [auto, 22], grading: [auto, 20]}
        - {corners: [e1, e2, f2, f1], cells: [14, auto]}
        - {corners: [e2, e3, f3, f2]}
        - {corners: [e3, e4, f4, f3]}
      boundaries:
        {inlet: [a0, b0, e0, f0], outlet: [a4, b4, c4, d4, e4, f4], sides: [[a0, a1, a2, a3, a4], [f0, f1, f2, f3, f4]],
         block: [c2, b2, b1, e1, e2, d2], tail: [c2, c3, d3, d2]}
    material: {type: newtonian, density: 1.18e-3, viscosity: 1.82e-4}
    discretisation: edge-fv
    mover: distance
    boundaries:
      inlet: {type: inflow, velocity: ["31.5 * min(1, t / 0.02)", 0]}
      outlet: outflow
      sides: slip-wall
      block: wall
  solid:
    mesh: {type: box, from: [5.5, 5.97], to: [9.5, 6.03], cells: [40, 12]}
    material: {type: st-venant-kirchhoff, density: 2, young: 2e6, poisson: 0.35, plane: strain}
    discretisation: hybrid-solid
    boundaries:
      xmin: fixed
      xmax: {type: traction, value: [0, kick / 0.06]}

coupling:
  interfaces:
    skin: {between: [fluid.tail, [solid.ymin, solid.xmax, solid.ymax]]}

time: {end: 16, step: 0.0025}

monitors:
  tip: {type: probe, domain: solid, field: displacement, at: [9.5, 6]}
  swing: {type: oscillation, column: tip.y, cycles: 3}

output: {every: 0.2}
