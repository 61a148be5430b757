data:
  generate: {kind: classification, rows: 1000, columns: 10, signal: 0.5}
  intercept: false
problem: {kind: logistic}
method: {kind: sgd, iterations: 4000000}
grid: {from: 0.001953125, to: 0.125, per_octave: 1}
orders: [0, 1, 2]
replications: 2
