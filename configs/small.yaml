# The paper's first table: 36 instances of up to 100 vertices.
version: 1
name: small
instances: [eil51, berlin52, st70, eil76, pr76, rat99, kroA100, kroB100, kroC100, kroD100, kroE100, rd100]
k: [7, 9, 11]
methodologies: [CSP-I, CSP-I&Fvp, CSP-I&Fh, CSP-I&Fvp-X, CSP-I&Fh-X]
time_limit: 1h
