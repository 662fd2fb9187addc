"""`works` and `gates`: formulas of names, and, or, not and atleast, as a structure."""

from collections.abc import Collection, Mapping, Sequence

from optarch.formulas.formula import Formula, parse
from optarch.formulas.tree import And, Name, Node, Not, Number, Or, walk
from optarch.inputs.errors import InputError, KeyPath, raise_all
from optarch.numerics.diagrams.structure import Structure, StructureBuilder
from optarch.numerics.diagrams.traversal import CircleError, post_order


def add_formula(
    build: StructureBuilder, formula: Formula, literals: Mapping[str, int], name: str = ""
) -> int:
    """Add the gates of a formula that has passed `check_structure`, and return its literal."""

    def literal(node: Node, name: str = "") -> int:
        if isinstance(node, Name):
            return literals[node.name]
        first, *others = node.children
        if isinstance(first, Number):
            return build.at_least(int(first.value), [literal(each) for each in others], name)
        inputs = [literal(each) for each in node.children]
        if isinstance(node, Not):
            return ~inputs[0]
        assert isinstance(node, And | Or)
        return build.all_of(inputs, name) if isinstance(node, And) else build.any_of(inputs, name)

    return literal(formula.root, name)


def gates_structure(blocks: Sequence[str], works: str, gates: Mapping[str, str]) -> Structure:
    """The structure of `works`, with only the gates that it uses."""
    errors = [
        InputError(f"{name!r} names both a gate and a block", "Rename one.", at=("gates", name))
        for name in blocks
        if name in gates
    ]
    known = dict.fromkeys([*blocks, *gates])
    top = _read(works, known, ("works",), errors)
    formulas = {name: _read(text, known, ("gates", name), errors) for name, text in gates.items()}
    raise_all(errors)

    def inner(name: str) -> list[str]:
        return [each for each in formulas[name].names if each in gates]

    try:
        post_order(gates, inner)
    except CircleError as circle:
        names = circle.args[0]
        cause = f"gates form a circle: {' -> '.join(names[:12])}"
        raise InputError(cause, "Break it.", at=("gates", names[0])) from None
    build, literals = StructureBuilder(blocks), {name: at for at, name in enumerate(blocks)}
    for name in post_order([each for each in top.names if each in gates], inner):
        literals[name] = add_formula(build, formulas[name], literals, name)
    return build.finish(add_formula(build, top, literals))


def idle_gates(works: str, gates: Mapping[str, str]) -> list[str]:
    """The gates that no formula names."""
    named = {name for text in (works, *gates.values()) for name in parse(text).names}
    return [name for name in gates if name not in named]


def _read(text: str, known: Collection[str], at: KeyPath, errors: list[InputError]) -> Formula:
    try:
        formula = parse(text)
        formula.check_structure(known)
        for node in walk(formula.root):
            first = node.children[0] if node.children else None
            if isinstance(first, Number) and first.value >= len(node.children):
                cause = f"atleast asks for {first.value:g} of only {len(node.children) - 1}"
                raise formula.error(first, cause, "Lower the number, or add names.")
    except InputError as error:
        errors.append(error.under(*at))
        return parse(0)
    return formula
