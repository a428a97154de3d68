"""The paper's inequalities and its three separation algorithms, free of any solver."""
