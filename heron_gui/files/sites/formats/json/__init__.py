"""Lists of sites in JSON: records, GeoJSON, and the answers of ArcGIS and Overpass."""
