"""The input layer that all readers share: bytes, text, tables, columns, names and edges."""
