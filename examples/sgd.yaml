# Averaged SGD: order 1 removes the bias of a large step, down to the noise.
data:
  generate: {kind: classification, rows: 1000, columns: 10, signal: 0.5}
problem: {kind: logistic}
method: {kind: sgd, iterations: 1000000}
grid: {from: 0.03125, to: 0.25, per_octave: 1}
