"""A valid deck as arrays: nodes, element blocks, restraints and loads, and their assembly."""
