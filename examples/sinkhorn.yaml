# Optimal transport between two classes: the potentials gain, and the plan does not.
data:
  generate: {kind: classification, rows: 101, columns: 2, signal: 0.5}
method: {kind: sinkhorn}
orders: [0, 1]
