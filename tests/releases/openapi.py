"""An OpenAPI schema as names and their traits, in the form that `comparison.breaks` takes.

References are followed, so renaming a serializer changes nothing.
"""

from .comparison import INSIDE, OPTIONAL, REQUIRED


def flatten(schema):
    entries = {}
    components = schema.get("components", {}).get("schemas", {})

    def add(name, shape, required, is_input, followed=()):
        parts = list(_parts(shape, components))
        traits = _traits(parts, required, is_input)
        entries[name] = sorted({*entries.get(name, ()), *traits})
        # A shape may hold itself, as a row holds rows.
        references = {part["$ref"] for part in parts if "$ref" in part}
        if not references & set(followed):
            for part in parts:
                for key, inner, needed in _contents(part):
                    add(name + INSIDE + key, inner, needed, is_input, (*followed, *references))

    for path, operations in schema["paths"].items():
        for method, operation in operations.items():
            route = f"{method.upper()} {path}"
            entries[route] = []
            for parameter in operation.get("parameters", []):
                name = f"{route}{INSIDE}{parameter['in']} {parameter['name']}"
                add(name, parameter["schema"], parameter.get("required", False), is_input=True)
            body = operation.get("requestBody", {})
            for media, content in body.get("content", {}).items():
                name = f"{route}{INSIDE}{media}"
                add(name, content["schema"], body.get("required", False), is_input=True)
            for status, response in operation["responses"].items():
                if status.startswith("2"):
                    entries[f"{route}{INSIDE}{status}"] = []
                    for media, content in response.get("content", {}).items():
                        name = INSIDE.join([route, status, media])
                        add(name, content["schema"], None, is_input=False)
    return entries


def _parts(shape, components):
    """The shape itself, and those that it refers to or is made of."""
    yield shape
    if "$ref" in shape:
        yield from _parts(components[shape["$ref"].rpartition("/")[2]], components)
    for keyword in ("allOf", "oneOf", "anyOf"):
        for part in shape.get(keyword, []):
            yield from _parts(part, components)


def _contents(shape):
    for key, inner in shape.get("properties", {}).items():
        yield key, inner, key in shape.get("required", [])
    for keyword, key in (("items", "[]"), ("additionalProperties", "*")):
        if isinstance(shape.get(keyword), dict):
            yield key, shape[keyword], None


def _traits(parts, required, is_input):
    """A program relies on what it may send, and on what it is sure to get."""
    values = [value for part in parts for value in part.get("enum", [])]
    nullable = None in values or any(part.get("nullable") for part in parts)
    types = [part["type"] for part in parts if "type" in part]
    yield from types
    yield from (f"allows {value!r}" for value in values if value is not None)
    if is_input:
        if required is not None:
            yield REQUIRED if required else OPTIONAL
        if nullable:
            yield "nullable"
        if types and not values:
            yield "free of a list of choices"
    else:
        if required:
            yield "always given"
        if types and not nullable:
            yield "never null"
