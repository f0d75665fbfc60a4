"""Speed and memory, each beside its baseline. Run `python tasks.py bench`."""
