"""Precision, bias, consensus, back-calculation and validation of band counts."""
