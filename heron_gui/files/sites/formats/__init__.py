"""A reader for each format. Each gives its file as one or more `Sheet`s."""
