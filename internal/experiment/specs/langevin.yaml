data:
  generate: {kind: spectrum, rows: 4, eigenvalues: {power: 0.5}}
problem: {kind: least-squares}
method: {kind: langevin, iterations: 8000000}
grid: {from: 0.03125, to: 0.125, per_octave: 2}
orders: [0, 1]
