data:
  generate: {kind: sphere, rows: 200, columns: 40, noise: 1}
method: {kind: ridge, kernel: arccos}
grid: {from: 1.0e-05, to: 1, per_octave: 4}
orders: [0, 1, 3, 10, 40]
replications: 10
