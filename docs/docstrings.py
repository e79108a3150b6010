"""An extension of Griffe, which reads the docstrings. It fits them for the manual's reference."""

import dataclasses
import inspect
import re
from collections.abc import Iterator
from typing import Any

import griffe

_EXAMPLE = re.compile(r"^>>> .*(?:\n.+)*", re.MULTILINE)
_ATTRIBUTES = re.compile(r"^Attributes:((?:\n {4}.*)*)", re.MULTILINE)
_ENTRY = re.compile(r"^ {4}(\w[\w, ]*): (.*(?:\n {8}.*)*)", re.MULTILINE)


class Reference(griffe.Extension):
    def on_instance(self, *, obj: griffe.Object, **_: Any) -> None:
        """Fence the examples, as Markdown takes >>> for a quote."""
        if obj.docstring is not None:
            obj.docstring.value = _EXAMPLE.sub(r"```python\n\g<0>\n```", obj.docstring.value)

    def on_module_members(self, *, mod: griffe.Module, **_: Any) -> None:
        """Drop the paragraphs that guide a reader through a package's files, which are not public."""
        if mod.docstring is not None and mod.is_init_module:
            files = [f"``{path.stem}``" for path in mod.filepath.parent.iterdir()]
            paragraphs = mod.docstring.value.split("\n\n")
            mod.docstring.value = "\n\n".join(each for each in paragraphs if not any(file in each for file in files))

    def on_class_members(self, *, cls: griffe.Class, **_: Any) -> None:
        """List a dataclass's fields once, in the order of its arguments, and not under a heading each."""
        attributes = [each for each in cls.members.values() if each.is_attribute and "property" not in each.labels]
        for attribute in attributes:
            attribute.value = None  # how it is computed is no part of the interface
        if cls.docstring is not None and any("dataclass" in str(each.value) for each in cls.decorators):
            cls.docstring.value = _ATTRIBUTES.sub("", cls.docstring.value) + "\n\n" + "\n".join(field_list(cls))
            for attribute in attributes:
                cls.del_member(attribute.name)
            cls.decorators, cls.bases = [], []  # the list stands for the signature, and has the inherited fields


def field_list(cls: griffe.Class) -> Iterator[str]:
    """The class is imported, because the fields of options are inherited, and declared with their help."""
    section = _ATTRIBUTES.search(cls.docstring.value)
    entries = _ENTRY.findall(section[1]) if section else []
    meanings = {name: " ".join(text.split()) for names, text in entries for name in names.split(", ")}
    for field in dataclasses.fields(griffe.dynamic_import(cls.path)):
        kind = cls[field.name].annotation if field.name in cls.members else inspect.formatannotation(field.type)
        declared = field.metadata["declaration"].help if "declaration" in field.metadata else field.metadata.get("help")
        yield f"- `{field.name}: {kind}{default_of(field)}` {meanings.get(field.name) or declared or ''}"


def default_of(field: dataclasses.Field[Any]) -> str:
    if field.default_factory is not dataclasses.MISSING:
        return f" = {field.default_factory.__name__}()"
    return "" if field.default is dataclasses.MISSING else f" = {field.default!r}"
