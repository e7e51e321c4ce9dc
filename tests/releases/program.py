"""A program that holds a token and calls the API, with no server between."""

import hashlib

from django.test import Client


class Program:
    def __init__(self, token):
        headers = {"Authorization": f"Token {token}", "Accept-Language": "en"}
        self.client = Client(headers=headers, SERVER_NAME="localhost")

    def post(self, path, body):
        response = self.try_post(path, body)
        assert response.status_code in (200, 201), (path, response.content)
        return response.json()

    def try_post(self, path, body):
        return self.client.post(f"/api/v1/{path}", body, "application/json", secure=True)

    def read(self, path):
        """The JSON, with all the pages of a list; or the hash of a file; or an error's status."""
        response = self.client.get(f"/api/v1/{path}", secure=True)
        if response.status_code != 200:
            return {"status": response.status_code}
        if response["Content-Type"] != "application/json":
            digest = hashlib.sha256(response.getvalue()).hexdigest()
            return {"type": response["Content-Type"], "sha256": digest}
        body = response.json()
        if following := body.pop("next", None) if "results" in body else None:
            body["results"] += self.read(following.partition("/api/v1/")[2])["results"]
        return body
