"""The TaggingProfiler."""
