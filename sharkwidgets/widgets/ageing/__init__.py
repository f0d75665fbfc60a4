"""The AgeingInspector."""
