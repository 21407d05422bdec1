"""Whether algorithms differ: tests on ranks, and the verdict that follows from them."""
