"""Numerical methods. They know matrices and polynomials, and nothing of structures."""
