"""Elements as the nonlinear engine sees them: strains and tangents in any pose."""
