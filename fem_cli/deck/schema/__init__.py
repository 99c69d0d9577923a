"""The pydantic models of a deck, one part of it to a file."""
