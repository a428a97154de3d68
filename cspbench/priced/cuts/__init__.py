"""What a cut is (`inequalities`, on `levels`), what it may assume (`anchors`, `requirements`), and
cuts in bulk (`rows`, `membership`, `pool`).
"""
