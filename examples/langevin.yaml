# Posterior means and variances of a linear model, without the step's bias.
data:
  generate: {kind: regression, rows: 50, columns: 3}
problem: {kind: least-squares}
method: {kind: langevin, iterations: 1000000}
