"""Judging the model. `scores` set an experiment `against_paper` or show its `changes`, and make its
`headline`. Two methods meet in `matches`, whose `measures` rest on `estimates` and are worded in
`head_to_head`; `questions` chooses the pairs.
"""
