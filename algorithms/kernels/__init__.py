"""Machinery that several problems share."""
