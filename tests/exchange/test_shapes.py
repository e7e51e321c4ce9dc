"""Vigie's verdict on a spoilt sample, against that of the official schemas."""

import json
from copy import deepcopy

from jsonschema import Draft7Validator

from reporting.exchange import envelopes

from .messages import OFFICIAL, needs_official, official_samples, wrap

# What Vigie does not read.
UNREAD = {"administrativeFile", "attachment", "externalId", "externalInfo", "externalLocationId"}
UNREAD |= {"team", "contact", "calltakerContact", "errorCode", "sourceMessage"}
UNREAD |= {"requestId", "centerCity"}


def spoilings(node, path=()):
    """Each is the path of an object, a property, and its new value or None to drop it."""
    if isinstance(node, list):
        for index, item in enumerate(node):
            yield from spoilings(item, (*path, index))
    elif isinstance(node, dict):
        yield path, "unheardOf", "x"
        for name in sorted(node.keys() - UNREAD):
            yield path, name, None
            if isinstance(node[name], str):
                yield path, name, "wrong"
            yield from spoilings(node[name], (*path, name))


@needs_official
def test_a_spoilt_sample_is_refused_exactly_when_the_schemas_refuse_it():
    tried, disagreed = set(), []
    for file in official_samples():
        kind, ((key, sample),) = file.parent.name, json.loads(file.read_bytes()).items()
        schema = json.loads((OFFICIAL / "schemas" / f"{kind}.schema.json").read_bytes())
        schema.pop("$id", None)
        official = Draft7Validator(schema)
        for path, name, value in spoilings(sample):
            what = (kind, *(step for step in path if isinstance(step, str)), name, value)
            if what in tried:
                continue
            tried.add(what)
            body = node = deepcopy(sample)
            for step in path:
                node = node[step]
            node.update({name: value}) if value else node.pop(name)
            try:
                accepted = bool(envelopes.read(json.dumps(wrap({key: body}))))
            except envelopes.Refusal as refusal:
                accepted = name not in str(refusal)
            if accepted != official.is_valid(body):
                disagreed.append(what)
    assert len(tried) > 500
    assert disagreed == []
