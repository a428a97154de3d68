"""One small MIP interface, with SCIP and Gurobi behind it."""
