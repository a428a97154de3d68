# Kept by `cspbench run`, with its options.
version: 2
name: uniform
solver: scip
instances:
- {random: uniform, n: [20, 50, 100, 200, 300], count: 100, seed: 0}
k: 7
methodologies: [CSP-Priced]
time_limit: 10m
