"""Element families. Each turns its groups in the deck into blocks of arrays."""
