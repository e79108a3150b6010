"""XML, with no entity resolved."""

import io
from xml.etree.ElementTree import Element

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import ParseError, iterparse

from wavecol.instances.errors import InputError
from wavecol.instances.files import PathLike

MAX_DEPTH = 100


def parse_xml(text: str, path: PathLike) -> Element:
    """The root element. Tags lose their namespaces."""
    depth = 0
    try:
        for event, element in iterparse(io.StringIO(text.lstrip()), ("start", "end")):
            depth += 1 if event == "start" else -1
            if depth > MAX_DEPTH:
                raise InputError(f"{path}: the XML is nested more than {MAX_DEPTH} deep")
            element.tag = element.tag.rpartition("}")[2]
    except DefusedXmlException:
        raise InputError(f"{path}: the XML declares entities, which are not resolved; write their text out") from None
    except ParseError as error:
        raise InputError(f"{path}: not valid XML: {error}") from None
    root: Element = element
    return root
