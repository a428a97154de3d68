"""The check of a certificate for several rounds. docs/certificate-rounds.md gives the argument.

`checker` checks the plan, and hands on to the proof of its bound. That by `columns` has `counts`
of what the rounds do on a `network`, whose limits come from the demands and the `riders`. Their
multipliers make `prizes`, and a `search` over `labels` shows that no round gains too much by them.
"""
