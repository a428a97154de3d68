# Our polynomial-size flow model on the small instances.
version: 1
name: baseline
instances: [eil51, berlin52, st70, eil76, pr76, rat99, kroA100, kroB100, kroC100, kroD100, kroE100, rd100]
k: [7, 9, 11]
methodologies: [Compact]
time_limit: 1h
