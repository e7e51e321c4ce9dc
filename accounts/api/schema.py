"""The refusals that any route may give, added to the OpenAPI schema in one place."""

from typing import Any

_REFUSAL = {
    "type": "object",
    "required": ["detail"],
    "properties": {"detail": {"type": "string"}},
}
_BAD_INPUT = {
    "type": "object",
    "description": "What is wrong, by field, or under `detail`.",
    "additionalProperties": {},
}
_ANY_ROUTE = {
    "400": "Bad input. Nothing was saved.",
    "401": "No valid token.",
    "403": "Not for this role.",
    "404": "Not there, or another centre's.",
    "406": "The Accept header leaves out JSON.",
    "503": "Other work held this up. Nothing was saved: send it again.",
}
_WITH_A_BODY = {
    "411": "No Content-Length.",
    "413": "The body is too large.",
    "415": "The route does not take this Content-Type.",
}


def add_refusals(result: dict[str, Any], **kwargs: Any) -> dict[str, Any]:
    result["components"]["schemas"] |= {"Refusal": _REFUSAL, "BadInput": _BAD_INPUT}
    for operations in result["paths"].values():
        for method, operation in operations.items():
            operation["responses"]["414"] = {
                "description": "The web server finds the URL too long."
            }
            for status, meaning in (_ANY_ROUTE | ({} if method == "get" else _WITH_A_BODY)).items():
                shape = f"#/components/schemas/{'BadInput' if status == '400' else 'Refusal'}"
                content = {"application/json": {"schema": {"$ref": shape}}}
                operation["responses"].setdefault(
                    status, {"description": meaning, "content": content}
                )
    return result
