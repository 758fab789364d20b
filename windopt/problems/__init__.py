"""Layouts as pymoo problems, in three encodings."""
