"""Certificates and their exact checker, which shares nothing with the solvers."""
