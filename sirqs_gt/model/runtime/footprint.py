"""How many bytes a run takes, for the check that it fits in memory."""

# At the peak, while a graph is turned into arrays.
PLAIN_EDGE_BYTES = 32
RICH_EDGE_BYTES = 120  # With weights, direction, layers or times.
# For one replicate under way, and for each row of the results.
VERTEX_BYTES = 165
SUPERVISOR_BYTES = 64
RESULT_ROW_BYTES = 200
# What only makes distances faster may take this share of the free memory.
MEMORY_SHARE = 0.25
