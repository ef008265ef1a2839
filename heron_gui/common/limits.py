"""The stated limits on input. `docs/scene-file.md` lists them for users."""

FILE_BYTES = 256 * 2**20
NESTING = 10  # scene, intersection, its sets, union, its sets, area, polygons, rings, points, point
DIMENSION = 1000
MAGNITUDE = 1e100  # squares of lengths must stay finite
SMALLEST_WEIGHT = 1e-100  # squares of weights must not vanish
ITERATIONS = 10**12
POLYGON_VERTICES = 100_000
OUTLINE_VERTICES = 1_000_000  # of a polyline, or a ring of an area
CONSTRAINTS = 1000
FACILITIES = 1000
CANDIDATES = 50_000
KEPT_PLANS = 50
FACILITY_NUMBER = 10**6
PLAN_PAIRS = 100_000_000  # of a site and a candidate; each takes eight bytes
TABLE_ROWS = 5_000_000  # sites
TABLE_COLUMNS = 1000
SHEET_CELLS = 50_000_000  # of the rectangle that a workbook's sheet spans
SITE_SHAPES = 200_000  # areas and lines in one file of sites
ARCHIVE_MEMBERS = 10_000
UNPACKED_BYTES = 2**30  # all that is read from an archive or a workbook
XML_DEPTH = 100
