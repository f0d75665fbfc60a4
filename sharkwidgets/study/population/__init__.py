"""The population step."""
