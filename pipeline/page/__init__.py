"""The whole report as one HTML page that needs no other file."""

from .assembly import html_page

__all__ = ["html_page"]
