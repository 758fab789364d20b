"""Wind files. `read.py` tells their kinds apart, and each other module reads one."""
