"""Answers as sets of lines, one for each key and its type."""

from typing import Any, Iterator

JSON_TYPES = {dict: "object", list: "array", str: "string", bool: "boolean", int: "number",
              float: "number", type(None): "null"}


def json_shape(value: Any, place: str = "") -> Iterator[str]:
    yield f"{place or '.'} {JSON_TYPES[type(value)]}"
    if isinstance(value, dict):
        for key, item in value.items():
            yield from json_shape(item, f"{place}.{key}")
    elif isinstance(value, list):
        for item in value:
            yield from json_shape(item, f"{place}[]")


def variant_shape(value: Any, place: str = "") -> Iterator[str]:
    """Only the keys of dictionaries: a signature covers the rest."""
    signature = value.get_type_string()
    if "v" not in signature:
        return
    for child in map(value.get_child_value, range(value.n_children())):
        if signature == "a{sv}":
            inner = f"{place}.{child.get_child_value(0).get_string()}"
            item = child.get_child_value(1).get_variant()
            yield f"{inner} {item.get_type_string()}"
            yield from variant_shape(item, inner)
        else:
            yield from variant_shape(child, place + "[]" * signature.startswith("a"))
