"""Patterns as molecules, through RDKit."""
