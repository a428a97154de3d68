"""The primal heuristic: local search, perturbed and annealed."""
