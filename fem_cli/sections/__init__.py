"""Cross-sections: their properties, from shapes or as given."""
