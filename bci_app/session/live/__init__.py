"""A live run: its supervisor, its acquisition thread and its processes."""
