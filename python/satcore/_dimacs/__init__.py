"""Reading DIMACS: `streams` unpacks, `text` decodes, `reader` parses and `diagnosis` explains."""
