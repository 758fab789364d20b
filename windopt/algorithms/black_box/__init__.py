"""The search for any objective under any limit.

Compiled moves are proposed at the metrics' prices, and a `Judge` in Python has the last word.
Nothing here knows a metric by name.
"""
