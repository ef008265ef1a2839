"""Several facilities: each target is served by its nearest. `docs/search.md` describes the search."""
