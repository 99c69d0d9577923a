"""Reading a deck: YAML, units, the schemas, and faults with their lines."""
