from . import communes, fleet

__all__ = ["communes", "fleet"]
