"""Reports, made from what a results folder holds: `model` arranges the records, `tables` lays them
out, `compare` judges them, `render` draws all that, and `outputs` writes an experiment's files.
"""
