"""The check of a certificate for several rounds. docs/certificate-rounds.md gives the argument.

`checker` checks the plan, and hands on to the proof of its bound. That by `columns` has `counts` of
what the rounds do on a `network`, with limits from the demands and the `riders`. Multipliers on
them make `prizes`, and a `search` shows that no round gains too much by those. Each of its `passes`
is a `labelling`, whose `labels` stay under `ceilings`, within the `effort` that it may take.
"""
