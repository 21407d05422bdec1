"""A program of the user's as an algorithm: its command line, its process, and what it hands back."""
