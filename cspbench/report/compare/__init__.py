"""Comparisons of methods and experiments, with the paper's runs and with each other."""
