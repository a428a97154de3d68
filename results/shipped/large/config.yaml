# Kept by `cspbench run`, with its options.
version: 2
name: large
solver: scip
instances: [att532, ali535, u574, rat575, p654, d657, gr666, u724, rat783]
k: [7, 9, 11]
methodologies: [CSP-Priced]
time_limit: 1h
