"""What a cut is (`inequalities`), what it may assume (`requirements`), and cuts in bulk (`rows`,
`membership`, `pool`).
"""
