from django.urls import path

from . import views

urlpatterns = [
    path("", views.protocol_list, name="protocols"),
    path("review/", views.review, name="protocol-review"),
    path("cards/<str:key>/", views.card, name="card"),
    path("<str:number>/", views.protocol, name="protocol"),
]
