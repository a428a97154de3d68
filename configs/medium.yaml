# The paper's second table: 12 instances of 150 and 200 vertices.
version: 1
name: medium
instances: [kroA150, kroB150, kroA200, kroB200]
k: [7, 9, 11]
methodologies: [CSP-I, CSP-I&Fvp, CSP-I&Fh, CSP-I&Fvp-X, CSP-I&Fh-X]
time_limit: 1h
