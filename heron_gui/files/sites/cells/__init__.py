"""The text of cells and headings, read as numbers, angles and units."""
