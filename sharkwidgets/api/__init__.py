"""The public functions, one module a topic: a table in, a result out."""
