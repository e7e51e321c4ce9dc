from .documents import Document, DocumentFile, Printout
from .forms import Form, LateEntry, Refusal, Restraint
from .policy import Logo, Policy

__all__ = [
    "Document",
    "DocumentFile",
    "Form",
    "LateEntry",
    "Logo",
    "Policy",
    "Printout",
    "Refusal",
    "Restraint",
]
