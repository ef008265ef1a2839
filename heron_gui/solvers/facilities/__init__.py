"""Several facilities: each target is served by its nearest. `docs/facilities.md` describes the search."""
