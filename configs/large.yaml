# Our own method on 27 instances of 532 to 783 vertices, for which the paper has no table.
version: 1
name: large
instances: [att532, ali535, u574, rat575, p654, d657, gr666, u724, rat783]
k: [7, 9, 11]
methodologies: [CSP-Priced]
time_limit: 1h
