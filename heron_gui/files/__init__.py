"""Scene JSON, files of sites in, result tables out."""
