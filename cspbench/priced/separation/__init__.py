"""Finding the cuts that an LP point violates. The `separator` asks `connectivity`, which finds
`shores` by flows, and `forks`, which searches among `zones`; with demands both need `waivers`.
Then come `moats`, `blossoms`, `combs` and `halving`. A budget also has cuts on its `weights`.
"""
