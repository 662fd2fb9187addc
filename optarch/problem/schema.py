"""The problem format as a JSON Schema and as a reference page, from the loader's own specs."""

from collections.abc import Iterator
from typing import Any

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue, models_json_schema
from pydantic_core.core_schema import FloatSchema, IntSchema, WithDefaultSchema

from optarch.kinds.registry import ANY_BLOCK_MARK, block_class, kind_names
from optarch.problem.spec import FORMAT, ProblemSpec
from optarch.specs.base import Spec
from optarch.units.unit import Unit

_OF_ANY_BLOCK = ("kind", "description", "decide")
_FORMULA = {"pattern": r"^\s*="}


class _Generator(GenerateJsonSchema):
    def default_schema(self, schema: WithDefaultSchema) -> JsonSchemaValue:
        """Defaults are held in their parsed form, so only the plain ones are fit to show."""
        default = schema.get("default")
        shown = (
            {"default": default} if isinstance(default, int | float | str) and default != "" else {}
        )
        return self.generate_inner(schema["schema"]) | shown

    def float_schema(self, schema: FloatSchema) -> JsonSchemaValue:
        return super().float_schema(schema) | {"type": ["number", "string"], **_FORMULA}

    def int_schema(self, schema: IntSchema) -> JsonSchemaValue:
        return super().int_schema(schema) | {"type": ["integer", "string"], **_FORMULA}

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def json_schema() -> dict[str, Any]:
    kinds = {kind: block_class(kind).spec_type for kind in kind_names()}
    lone = {kind: form for kind, spec in kinds.items() if (form := vars(spec).get("lone_spec"))}
    specs: list[type[Spec]] = [ProblemSpec, *kinds.values(), *lone.values()]
    references, made = models_json_schema(
        [(spec, "validation") for spec in specs], schema_generator=_Generator
    )
    definitions = _linked(made["$defs"])
    forms = {kind: references[spec, "validation"] for kind, spec in kinds.items()}
    for kind, spec in lone.items():
        unit = references[spec, "validation"]
        forms[kind] = {"if": {"required": ["parts"]}, "then": forms[kind], "else": unit}
    definitions["block"] = {
        "type": "object",
        "properties": {"kind": {"enum": list(kinds), "default": "pool"}},
        "allOf": [
            {
                "if": {"properties": {"kind": {"const": kind}}}
                | ({} if kind == "pool" else {"required": ["kind"]}),
                "then": form,
            }
            for kind, form in forms.items()
        ],
    }
    root: dict[str, Any] = definitions.pop(ProblemSpec.__name__)
    root["properties"]["format"]["const"] = FORMAT
    for spec in specs[1:]:
        definitions[spec.__name__]["properties"].setdefault("decide", root["properties"]["decide"])
    used = set(_references(root, definitions, set(), everywhere=True))
    definitions = {name: each for name, each in definitions.items() if name in used}
    head = {"$schema": _Generator.schema_dialect}
    return head | root | {"title": f"optarch problem, format {FORMAT}", "$defs": definitions}


def _linked(node: Any) -> Any:
    """The schema, with each place for a block of any kind pointing at their one definition."""
    if node == ANY_BLOCK_MARK:
        return {"$ref": "#/$defs/block"}
    if isinstance(node, dict):
        return {key: _linked(value) for key, value in node.items()}
    return [_linked(item) for item in node] if isinstance(node, list) else node


def key_reference() -> str:
    """Every key of the format, as Markdown."""
    schema = json_schema()
    definitions = schema["$defs"]
    kinds = {block_class(kind).spec_type.__name__: kind for kind in kind_names()}
    lines = [
        "# Keys",
        "",
        "Every key of a problem file. `optarch schema --markdown` prints this page from the",
        "definitions that the loader uses. [The problem file](format.md) explains the values.",
        *_section("Top level", schema, ()),
        *_section("Any unit", definitions["Unit"], ()),
        *["", "Every block also takes `kind`, `decide` and a free-text `description`."],
    ]
    told = {"block", "Unit", "NamedUnit", *kinds}
    for name, kind in kinds.items():
        lines += _section(f"`kind: {kind}`", definitions[name], _OF_ANY_BLOCK)
        for inner in _references(definitions[name], definitions, told):
            lines += _section(inner, definitions[inner], _OF_ANY_BLOCK, level=3)
    for inner in _references(definitions["Unit"], definitions, told):
        lines += _section(inner, definitions[inner], ())
    return "\n".join(lines) + "\n"


def _references(
    node: Any, definitions: dict[str, Any], told: set[str], everywhere: bool = False
) -> Iterator[str]:
    """The definitions that a schema leads to; through a unit's common keys only `everywhere`."""
    if isinstance(node, dict):
        if (name := node.get("$ref", "").rpartition("/")[2]) and name not in told:
            told.add(name)
            yield name
            yield from _references(definitions[name], definitions, told, everywhere)
        common = Unit.keys() if "name" in node and "mtbf" in node and not everywhere else ()
        node = [value for key, value in node.items() if key not in common]
    for child in node if isinstance(node, list) else ():
        yield from _references(child, definitions, told, everywhere)


def _section(
    title: str, schema: dict[str, Any], skipped: tuple[str, ...], level: int = 2
) -> list[str]:
    keys = schema.get("properties", {})
    is_unit = title != "Any unit" and Unit.keys() <= keys.keys()
    about = [" ".join(schema.get("description", "").split())]
    if is_unit:
        about.append("It also takes the keys of any unit.")
    elif schema.get("additionalProperties"):
        about.append("It also takes the problem's resources.")
    lines = ["", f"{'#' * level} {title}", "", " ".join(about).strip(), ""]
    lines += ["| Key | Meaning | Default |", "|---|---|---|"]
    for key, field in keys.items():
        if key not in skipped and not (is_unit and key in Unit.keys()):  # noqa: SIM118
            default = field.get("default", "required" if key in schema.get("required", ()) else "")
            shown = f"{default:g}" if isinstance(default, float) else str(default).lower()
            lines.append(f"| `{key}` | {field.get('description', '')} | {shown} |")
    return lines
