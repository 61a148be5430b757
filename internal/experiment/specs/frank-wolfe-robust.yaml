data:
  generate: {kind: regression, rows: 400, columns: 200, signal: 0.0707, noise: 1}
problem: {kind: robust-dual, l2: 1}
method: {kind: frank-wolfe, rule: 1/k, iterations: 32768}
grid: {from: 8, per_octave: 8}
orders: [0, 1, 2]
