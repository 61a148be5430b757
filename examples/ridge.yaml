# Kernel ridge regression: higher orders predict a smooth target a little better.
data:
  generate: {kind: sphere, rows: 200, columns: 40}
method: {kind: ridge, kernel: arccos}
orders: [0, 1, 3]
replications: 5
