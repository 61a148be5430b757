data:
  generate: {kind: classification, rows: 400, columns: 400, nonzero: 10}
  intercept: false
problem: {kind: logistic, radius: 4}
method: {kind: frank-wolfe, rule: 1/k, iterations: 32768}
grid: {from: 8, per_octave: 8}
orders: [0, 1, 2]
replications: 12  # some draws never pick a wrong vertex, and have no 1/k term
