data:
  generate: {kind: classification, rows: 4000, columns: 400, decay: 0.5}
  intercept: false
problem: {kind: logistic}
method: {kind: averaged-gd, iterations: 32768}
orders: [0, 1]
