data:
  generate: {kind: classification, rows: 1001, columns: 3, signal: 0.5}  # equal clouds leave no O(λ) term
problem: {kind: transport}
method: {kind: sinkhorn}
grid: {from: 9.5367431640625e-07, to: 1, per_octave: 1}  # from 2^-20
orders: [0, 1]
