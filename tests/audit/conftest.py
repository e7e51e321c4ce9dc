from .sealing import folder, story  # noqa: F401
