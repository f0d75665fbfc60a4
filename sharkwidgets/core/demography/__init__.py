"""Maturity, natural mortality, life histories and population growth."""
