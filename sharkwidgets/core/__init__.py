"""The computation layer: arrays and DataFrames in, results out. No widgets and no files."""
