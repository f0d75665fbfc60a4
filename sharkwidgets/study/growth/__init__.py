"""The growth step."""
