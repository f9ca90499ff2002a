"""Patterns as pictures: `sketch` says what to draw, `layout` where, and `figure` and `notebook` draw it."""
