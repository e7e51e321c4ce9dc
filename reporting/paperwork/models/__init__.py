from .documents import Document, DocumentFile, Printout
from .forms import Form, LateEntry, Refusal, Restraint
from .policy import Policy

__all__ = [
    "Document",
    "DocumentFile",
    "Form",
    "LateEntry",
    "Policy",
    "Printout",
    "Refusal",
    "Restraint",
]
