# Romberg integration: double the trapezoid rule's intervals until ln 2 is known to ten places.
method:
  kind: command
  argv: [go, run, romberg/main.go, -n, "{n}"]
  power: 2     # the error has only even powers of 1/n
  files: []    # it reads nothing else, so its runs may be reused
grid: {from: 2}
tolerance: 1e-10
