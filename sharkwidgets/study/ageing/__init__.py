"""The ageing step."""
