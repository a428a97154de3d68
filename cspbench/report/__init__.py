"""Reports, made from records alone: `model` arranges them, `compare` judges them, `render` draws
both, and `outputs` writes the files that stand beside an experiment.
"""
