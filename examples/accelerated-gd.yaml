# Richardson extrapolation does not help an accelerated method. Anderson's does.
data:
  generate: {kind: classification, rows: 1000, columns: 30, decay: 0.75}
problem: {kind: logistic}
method: {kind: accelerated-gd, iterations: 1024}
