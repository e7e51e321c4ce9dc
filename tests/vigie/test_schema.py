"""One test for each kind of fault that benchmarks/fuzz_api.py has found."""

import jsonschema
import pytest
from drf_spectacular.generators import SchemaGenerator

from reporting.paperwork.scans import FILE_TYPES


@pytest.fixture(scope="module")
def schema():
    return SchemaGenerator().get_schema(public=True)


def test_refusals_are_in_the_schema(schema, api, api_as, client, url):
    documented = schema["paths"]["/api/v1/cases/{reference}/notes/"]["post"]["responses"]
    notes = url + "notes/"
    answers = {
        400: api.post(notes, {"text": []}),
        401: client.post(notes),
        403: api_as("protocol_editor").post(notes, {}),
        404: api.post("/api/v1/cases/none/notes/", {}),
        406: api.post(notes, {}, headers={"Accept": "text/csv"}),
        413: api.post(notes, {"text": "x" * 300_000}),
        415: api.post(notes, "x", content_type="text/plain"),
    }
    for status, answer in answers.items():
        assert answer.status_code == status
        shape = documented[str(status)]["content"][answer["Content-Type"]]["schema"]
        jsonschema.validate(answer.json(), shape | {"components": schema["components"]})
    assert "414" in schema["paths"]["/api/v1/cases/"]["get"]["responses"]


def test_a_scan_is_downloaded_as_a_documented_type(schema):
    download = schema["paths"]["/api/v1/documents/{id}/file/"]["get"]
    assert download["responses"]["200"]["content"].keys() == FILE_TYPES.keys()
