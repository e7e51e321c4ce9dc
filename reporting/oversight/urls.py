from django.urls import path

from .views import access_log, case_files, reconstruction, retention, status

urlpatterns = [
    path("audit/", status.page, name="audit"),
    path("audit/public-keys.pem", status.public_keys, name="public-keys"),
    path("audit/access/", access_log.page, name="access-log"),
    path("audit/retention/", retention.page, name="retention"),
    path(
        "cases/<str:reference>/reconstruction/",
        reconstruction.reconstruction,
        name="reconstruction",
    ),
    path("cases/<str:reference>/files/", case_files.page, name="case-files"),
    path("cases/<str:reference>/files/<int:pk>/", case_files.download, name="case-file"),
    path("cases/<str:reference>/files/<int:pk>/pdf/", case_files.read, name="case-file-pdf"),
]
