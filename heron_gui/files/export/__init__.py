"""Tables of results, and the file of sites with their facilities."""
