data:
  generate: {kind: quadratic, rows: 1000, eigenvalues: {power: 2}, energies: {power: 1}}
problem: {kind: quadratic}
method: {kind: accelerated-gd, iterations: 1024, anderson: 0}
orders: [0, 1]
replications: 16  # a few coordinates make most of one draw's error
