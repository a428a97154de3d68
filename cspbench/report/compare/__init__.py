"""Judging the model. `scores` set an experiment `against_paper`, show its `changes` and make its
`headline`. For the `questions` asked, methods meet in `matches`, whose `measures` rest on
`estimates` and are worded in `head_to_head`. Heuristics are judged by their `tours`.
"""
