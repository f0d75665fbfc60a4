"""The tutorials' pictures. `python -m scripts.diagrams` draws them into notebooks/images."""
