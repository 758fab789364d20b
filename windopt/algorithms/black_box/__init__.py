"""The search for any objective under any limit.

Compiled moves are proposed by the metrics' linearisation, and a `MeritFunction` in Python has the
last word. Nothing here knows a metric by name.
"""
