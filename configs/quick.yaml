# A first look: the paper's five methodologies on three of its instances.
version: 1
name: quick
instances: [eil51, berlin52, st70]
k: [7]
methodologies: [CSP-I, CSP-I&Fvp, CSP-I&Fh, CSP-I&Fvp-X, CSP-I&Fh-X]
time_limit: 20s
