"""The validated containers, and their readers."""
