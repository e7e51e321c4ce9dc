from django.urls import path

from . import views
from .console import views as console

urlpatterns = [
    path("", views.case_list, name="cases"),
    path("new/", views.new_call, name="new-call"),
    path("<str:reference>/", views.case_page, name="case"),
    path("<str:reference>/console/", console.page, name="console"),
    path("<str:reference>/console/state/", console.state, name="console-state"),
    path("<str:reference>/console/search/", console.search, name="console-search"),
]
