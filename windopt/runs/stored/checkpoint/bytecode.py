"""Tells whether a pickled function is this Python's. Another's bytecode could crash the process."""

import opcode


def is_this_pythons(instructions: bytes) -> bool:
    """Return whether bytecode from an unknown Python is laid out as this Python lays out its own.

    Each instruction is followed by a number of empty slots, its inline cache. That number differs
    between versions for the commonest instructions, and so do the instructions' own numbers.
    """
    cache_sizes = getattr(opcode, "_inline_cache_entries", None)
    operations = instructions[::2]
    if cache_sizes is None or opcode.opmap["RESUME"] not in operations:
        return False
    empty = opcode.opmap["CACHE"]
    at = 0
    while at < len(operations):
        name = opcode.opname[operations[at]]
        if name == "CACHE" or name not in opcode.opmap:
            return False
        if isinstance(cache_sizes, dict):  # by name since Python 3.13
            size = cache_sizes.get(name, 0)
        else:
            size = cache_sizes[operations[at]]
        if operations[at + 1 : at + 1 + size] != bytes([empty] * size):
            return False
        at += 1 + size
    return True
