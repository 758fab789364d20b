"""windIO plant files: version 2, and the older form of the IEA 740-10-MW plant."""
