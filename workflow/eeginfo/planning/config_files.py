"""Find faults in a config file's text that can no longer be seen once YAML has parsed it."""

import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path

import yaml

from eeginfo.core.text import read_text
from eeginfo.errors import InputError, Problem
from eeginfo.planning.coercion import Schema, child_schema
from eeginfo.planning.config import config_schema

# YAML reads 010 as eight. From 00 to 07, octal and decimal agree.
MISREAD_AS_OCTAL = re.compile(r"[+-]?0+[1-7][0-7]+")
# YAML reads 1_2 as 12, 1:2 as 62 and 0x12 as 18, so a name of this form would become another.
MISREAD_AS_NUMBER = re.compile(r"[_:xb]")
_SPACES = "[\u00a0\u2000-\u200b\u202f\u205f\u2060\u3000\ufeff]"
# Between two letters such a space is accepted, as part of a name.
ODD_SPACE = re.compile(rf"(?<!\w){_SPACES}|{_SPACES}(?!\w)")
QUOTE_OR_COMMENT = re.compile(r"""'[^']*'|"[^"]*"|(^|[ \t])#.*""")

# The config files that a run looks for in its folder, if none is named.
LOCAL_CONFIGS = ["config.yaml", "config.yml"]


def config_file_problems(path: Path) -> list[Problem]:
    """Return the faults of a config file that YAML would refuse, or silently misread."""
    try:
        text = read_text(path)[0]
        odd_spaces = [problem.at(f"{path}, line {line}") for line, problem in _odd_spaces(text)]
        if odd_spaces:
            return odd_spaces
        root = yaml.compose(text, Loader=yaml.SafeLoader)
    except InputError as error:
        return error.details
    except yaml.YAMLError as error:
        if path.suffix.lower() == ".json":
            return []  # JSON allows tabs, and Snakemake reports its other faults
        cause = f"this is not valid YAML: {' '.join(str(error).split())}"
        return [Problem("bad_yaml", cause, place=str(path))]
    if not isinstance(root, yaml.MappingNode):
        cause = "a config needs at least one `key: value` line."
        return [Problem("empty_config", cause, place=str(path))]
    faults = _faults(root, config_schema())
    return [fault.at(f"{path}, line {node.start_mark.line + 1}") for node, fault in faults]


def _odd_spaces(text: str) -> Iterator[tuple[int, Problem]]:
    """Yield the lines with a Unicode space, which word processors leave and YAML reads as text."""
    for number, line in enumerate(text.split("\n"), start=1):
        if space := ODD_SPACE.search(QUOTE_OR_COMMENT.sub("", line)):
            cause = f"column {line.index(space[0]) + 1} is a {unicodedata.name(space[0]).lower()}."
            yield number, Problem("odd_space", cause, "Type a plain space.")


def _faults(
    node: yaml.Node, schema: Schema, parents: tuple[yaml.Node, ...] = ()
) -> Iterator[tuple[yaml.Node, Problem]]:
    """Yield the repeated keys, and the values that YAML cannot read or misreads, below a node."""
    if node in parents:
        yield node, Problem("self_reference", "this value refers to itself.")
    elif node.tag not in yaml.SafeLoader.yaml_constructors and not node.tag.endswith(":merge"):
        cause = f"YAML cannot read the value that starts in column {node.start_mark.column + 1}."
        yield node, Problem("unreadable_value", cause, "Put quotes around it.")
    elif isinstance(node, yaml.MappingNode):
        seen = set()
        for key, value in node.value:
            if not isinstance(key, yaml.ScalarNode):
                cause = "a key must be one name, without brackets or braces."
                yield key, Problem("key_not_a_name", cause, "Put quotes around a text with braces.")
                continue
            if key.value in seen:
                cause = f"the key '{key.value}' appears twice, and only the last would count."
                yield key, Problem(f"key_twice: {key.value}", cause)
            seen.add(key.value)
            yield from _faults(key, {"type": "string"} if "propertyNames" in schema else {})
            yield from _faults(value, child_schema(schema, key.value), (*parents, node))
    elif isinstance(node, yaml.SequenceNode):
        for item in node.value:
            yield from _faults(item, schema.get("items", {}), (*parents, node))
    elif node.tag.endswith(":int") and MISREAD_AS_OCTAL.fullmatch(node.value):
        cause = f"YAML reads {node.value} as octal."
        yield node, Problem("octal_number", cause, "Drop the leading zero, or add quotes.")
    elif _is_name_read_as_number(node, schema):
        cause = f"YAML reads the name {node.value} as another number."
        yield node, Problem("name_as_number", cause, "Put quotes around it.")
    elif not node.tag.endswith(":merge"):
        try:
            yaml.SafeLoader("").construct_object(node)
        except (ValueError, LookupError, AttributeError, yaml.YAMLError):  # such as 2024-13-01
            cause = f"YAML cannot read {node.value} as a {node.tag.rpartition(':')[2]}."
            yield node, Problem("unreadable_value", cause, "Put quotes around it.")


def _is_name_read_as_number(node: yaml.Node, schema: Schema) -> bool:
    types = schema.get("items", schema).get("type", [])  # a list of one needs no brackets
    is_name = "string" in types and "number" not in types and "integer" not in types
    is_number = node.tag.endswith((":int", ":float"))
    return is_name and is_number and bool(MISREAD_AS_NUMBER.search(node.value))
