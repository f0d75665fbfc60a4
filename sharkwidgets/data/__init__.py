"""Users' tables and the bundled ones, turned into what the computation layer takes."""
