data:
  generate: {kind: regression, rows: 100, columns: 100, nonzero: 10, noise: 1}
problem: {kind: lasso, weight: 0.1}
method: {kind: smoothing, penalty: entropy}
grid: {from: 3.814697265625e-06, to: 2, per_octave: 5}  # from 2^-18
orders: [0, 1, 2, 3]
