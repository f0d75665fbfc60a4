"""Growth curves, fitted to length at age or to tag increments."""
