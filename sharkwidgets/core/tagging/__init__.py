"""Mortality from tag recoveries."""
