from django.db import models


class StaticSet(models.Model):
    """One release's scripts and styles, so that a machine on another release can serve them."""

    version = models.CharField(max_length=12, primary_key=True)
    archive = models.BinaryField()
    stored_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return self.version
