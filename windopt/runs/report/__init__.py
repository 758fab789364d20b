"""report.html: one offline page about a run, for a reader who has never seen windopt.

Python chooses every figure and word, and embeds them as JSON. The scripts only lay them out.
"""
