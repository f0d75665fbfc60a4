"""Results into sentences, tables and charts, one module a topic. `results` says which function shows which."""
