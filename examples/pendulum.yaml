# An ODE solver's time step. No power is given, so the order is observed.
method:
  kind: command
  argv: [go, run, pendulum/main.go, -dt, "{h}"]
  nodes: doubling
  timeout: 5m
  files: []    # it reads nothing else, so its runs may be reused
grid: {values: [0.0125, 0.025, 0.05]}
orders: [0, 1, 2]
