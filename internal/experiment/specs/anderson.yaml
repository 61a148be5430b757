data:
  generate: {kind: classification, rows: 1000, columns: 30, decay: 0.75}
  intercept: false
problem: {kind: logistic}
method: {kind: accelerated-gd, iterations: 1024, anderson: 10}
orders: [0, 1]
replications: 3
