"""What a referee needs of an experiment. `run` keeps its `config` beside the records, for `finding`
their instances again. `audit` checks every record, and `archive` packs all that it takes, with a
`relocation` of its files.
"""
