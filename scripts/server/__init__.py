"""The HTTP service. It needs the extra `server`, except for its settings and its workers."""
