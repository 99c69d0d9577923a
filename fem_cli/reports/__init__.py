"""Tables written out: for a terminal, as CSV and as JSON."""
