"""One engine that fits, profiles, resamples and compares every model."""
