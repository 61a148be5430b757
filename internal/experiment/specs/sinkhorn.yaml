data:
  generate: {kind: classification, rows: 1000, columns: 3, signal: 0.5}
problem: {kind: transport}
method: {kind: sinkhorn}
grid: {from: 0.000244140625, to: 1, per_octave: 1}  # from 2^-12
orders: [0, 1]
