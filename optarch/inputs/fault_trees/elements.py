"""XML as elements that know their lines. No entity is ever expanded, and nothing is fetched."""

import re
from xml.parsers import expat

from optarch.inputs.errors import InputError, Place
from optarch.inputs.limits import MOST_NODES
from optarch.inputs.located import quoted

MOST_NESTED = 10_000
_REMARKS = ("label", "attributes")
_ENTITY = re.compile(rb"&(?!amp;|lt;|gt;|quot;|apos;)[A-Za-z_][\w.-]*;")


class Element:
    """An element without its text, its label and its `<attributes>`."""

    __slots__ = ("attributes", "children", "file", "line", "tag")

    def __init__(self, tag: str, attributes: dict[str, str], file: str, line: int) -> None:
        self.tag, self.attributes, self.file, self.line = tag, attributes, file, line
        self.children: list[Element] = []

    @property
    def place(self) -> Place:
        return Place(self.file, self.line)

    def error(self, cause: str, cure: str) -> InputError:
        return InputError(cause, cure, self.place)

    def unread(self, cure: str = "Only static fault trees are read: take it out.") -> InputError:
        return self.error(f"<{self.tag[:60]}> cannot be read here", cure)

    def __getitem__(self, key: str) -> str:
        if not (value := self.attributes.get(key, "").strip()):
            raise self.error(f"<{self.tag}> has no {key}", f'Add {key}="...".')
        return value

    def whole(self, key: str) -> int:
        if not re.fullmatch(r"\+?[0-9]{1,9}", self[key]):
            raise self.error(f"{key} is {quoted(self[key])}", "Give a whole number.")
        return int(self[key])

    def truth(self) -> bool:
        if self["value"] not in ("true", "false", "1", "0"):
            raise self.error(f"the value is {quoted(self['value'])}", "Give true or false.")
        return self["value"] in ("true", "1")

    def only_child(self) -> "Element":
        if len(self.children) != 1:
            raise self.error(f"<{self.tag}> holds {len(self.children)} elements", "Give it one.")
        return self.children[0]


def read_elements(content: bytes, file: str) -> Element:
    parser, stack, count = expat.ParserCreate(), [Element("", {}, file, 1)], 0

    def here(cause: str, cure: str) -> InputError:
        return InputError(cause, cure, Place(file, parser.CurrentLineNumber))

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal count
        if (count := count + 1) > MOST_NODES:
            raise here(f"more than the limit of {MOST_NODES:,} elements", "Split the tree.")
        if len(stack) > MOST_NESTED:
            raise here(f"elements nest over the limit of {MOST_NESTED:,} deep", "Name some gates.")
        element = Element(tag, attributes, file, parser.CurrentLineNumber)
        if tag not in _REMARKS or count == 1:
            stack[-1].children.append(element)
        stack.append(element)

    def entity(*_: object) -> None:
        raise here("XML entities are never expanded", "Write the text out in their place.")

    def doctype(name: str, outside: str | None, *_: object) -> None:
        # Beside a definition in another file, the parser would drop unknown entities in silence.
        if outside and _ENTITY.search(content.replace(b"\0", b"")):
            entity()

    parser.StartElementHandler, parser.EndElementHandler = start, lambda tag: stack.pop()
    parser.EntityDeclHandler = parser.SkippedEntityHandler = entity
    parser.StartDoctypeDeclHandler = doctype
    try:
        parser.Parse(content, True)
    except InputError:
        raise
    except expat.ExpatError as error:
        cause = f"this is not well-formed XML: {expat.ErrorString(error.code)}"
        raise InputError(cause, "Mend it, or export it again.", Place(file, error.lineno)) from None
    except (LookupError, ValueError):
        raise here("the file's encoding cannot be read", "Save it as UTF-8.") from None
    return stack[0].children[0]
