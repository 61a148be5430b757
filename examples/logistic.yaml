# Averaged gradient descent: the plain error falls as 1/k², order 1 exponentially.
name: logistic
data:
  generate: {kind: classification, rows: 1000, columns: 40, decay: 0.5}
problem: {kind: logistic}
method: {kind: averaged-gd, iterations: 8192}
orders: [0, 1]
