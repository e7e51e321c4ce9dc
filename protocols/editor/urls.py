"""The admin site serves these under /admin/rulebook/."""

from django.urls import path

from .views import amendments, drafts, history, transfer

urlpatterns = [
    path("", amendments.rulebook, name="rulebook"),
    path("amendments/<int:pk>/", amendments.amendment, name="amendment"),
    path("drafts/<int:pk>/", drafts.draft, name="draft"),
    path("drafts/<int:pk>/entry/", drafts.entry, name="draft-entry"),
    path("drafts/<int:pk>/preview/", drafts.preview, name="draft-preview"),
    path("drafts/<int:pk>/tree/", drafts.tree, name="draft-tree"),
    path("history/", history.history, name="frame-history"),
    path("history/<str:number>/", history.history, name="protocol-history"),
    path("import/", transfer.importing, name="rulebook-import"),
    path("export/", transfer.export, name="rulebook-export"),
]
