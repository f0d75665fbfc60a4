"""The GrowthExplorer."""
