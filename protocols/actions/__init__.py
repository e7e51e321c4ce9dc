from .editions import publish_rulebook

__all__ = ["publish_rulebook"]
