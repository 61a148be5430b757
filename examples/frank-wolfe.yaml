# Logistic regression in the l1 ball: order 1 turns an error of 1/k into 1/k².
data:
  generate: {kind: classification, rows: 400, columns: 400, nonzero: 10}
problem: {kind: logistic, radius: 4}
method: {kind: frank-wolfe, rule: 1/k, iterations: 16384}
