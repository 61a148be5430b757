data:
  generate: {kind: spectrum, rows: 8000, eigenvalues: {power: 2}, energies: {power: 12}}
method: {kind: ridge, kernel: linear}
grid: {from: 1.0e-06, to: 1.0e-04, per_octave: 2}
orders: [0, 1]
