"""A table into the checked sample that one kind of analysis needs."""
