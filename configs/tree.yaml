# The paper's four fractional methodologies on cases whose root leaves a gap, so that they branch.
#
# The rule: take the graphs of `small` with k from 1 to 6, in order of size, name and k. Keep the
# first 14 on which the LP with every (7), (8) and (9) falls short of the optimum by 0.5% or more.
# `python -m benchmarks.tree_cases` applies it, and prints this list.
version: 1
name: tree
instances:
  - {path: eil51, k: [3]}
  - {path: berlin52, k: [2]}
  - {path: st70, k: [1]}
  - {path: eil76, k: [2, 5]}
  - {path: rat99, k: [2]}
  - {path: kroA100, k: [1, 2]}
  - {path: kroB100, k: [2]}
  - {path: kroC100, k: [1, 2]}
  - {path: kroD100, k: [2, 4]}
  - {path: kroE100, k: [1]}
methodologies: [CSP-I&Fvp, CSP-I&Fh, CSP-I&Fvp-X, CSP-I&Fh-X]
seeds: [0, 1, 2]
time_limit: 30s
solver: scip # so that every case has the same one
