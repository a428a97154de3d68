"""Finding the cuts that an LP point violates. The `separator` asks `connectivity`, which finds
`shores` by flows, and `forks`, which searches among `zones` by `moves`. With demands both need
`waivers`. Then come `combs`, `sweeps`, `nested` cuts, `blossoms` and `halving`.
"""
