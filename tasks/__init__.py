"""One run on a worker: a supervised process, its limits, and the result row. Nothing here is public."""
