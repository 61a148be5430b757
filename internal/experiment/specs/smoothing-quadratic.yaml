data:
  generate: {kind: regression, rows: 100, columns: 100, nonzero: 10, noise: 1}
problem: {kind: lasso, weight: 0.1}
method: {kind: smoothing, penalty: quadratic}
grid: {from: 2.384185791015625e-07, to: 2, per_octave: 5}  # from 2^-22, to get under a tiny coefficient
orders: [0, 1, 2, 3]
