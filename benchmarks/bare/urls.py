from django.contrib.auth.decorators import login_required
from django.db import models
from django.http import HttpRequest, JsonResponse
from django.urls import path


class Row(models.Model):
    text = models.TextField()

    class Meta:
        app_label = "bare"

    def __str__(self) -> str:
        return self.text


@login_required
def insert(request: HttpRequest) -> JsonResponse:
    return JsonResponse({"id": Row.objects.create(text=request.body.decode()).pk})


urlpatterns = [path("insert/", insert)]
