"""Finding the cuts that an LP point violates. The `separator` asks `connectivity`, which finds
`shores` by flows from sets and `quotas`, and then `blossoms`, `combs` and `halving`. A budget
also has cuts on its `weights`.
"""
