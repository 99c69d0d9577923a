"""The incremental engine: one state, advanced through loads, strokes and stages."""
