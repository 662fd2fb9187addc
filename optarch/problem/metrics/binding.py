"""The formulas of metrics and constraints, tied to what their names stand for."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from optarch.formulas import PLAIN, Formula
from optarch.formulas.complements import complement
from optarch.formulas.dimensions import dimension_of, unknown_name
from optarch.formulas.tree import Compare, Name, Node, Number, Sum, rebuilt, walk
from optarch.inputs.errors import InputError, warn
from optarch.measures.built_in import DOWNTIME
from optarch.problem.metrics.block_figures import BlockFigure
from optarch.problem.metrics.columns import complement_of, probability_of, without_downtime
from optarch.problem.metrics.names import Vocabulary

_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "==", "!=": "!="}
_DOWNTIME_CURE = "Say in how long, as in downtime <= 52 min /year, or limit unavailability."


class Binder:
    """Looks up the names of formulas, and notes what they ask of the design."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self.words = words = vocabulary
        self.values, self.dimensions = dict(words.scope), dict(words.scope.dimensions)
        self.complements = dict(words.scope.complements)
        for scenario, own in words.scope.scenarios.items():
            self.values |= {f"{scenario}.{name}": x for name, x in own.values.items()}
            self.dimensions |= {f"{scenario}.{name}": x for name, x in own.dimensions.items()}
            self.complements |= {f"{scenario}.{name}": x for name, x in own.complements.items()}
        self.dimensions |= words.decisions
        self.figures: dict[str, BlockFigure] = {}

    def bound(self, formula: Formula) -> Formula:
        """The formula with numbers for its parameters, and with probabilities kept precise."""
        for node in walk(formula.root):
            if isinstance(node, Name):
                self._look_up(formula, node)
        return Formula(formula.text, self._rewritten(formula.root))

    def is_constant(self, formula: Formula) -> bool:
        return all(name in self.values for name in formula.names)

    def _look_up(self, formula: Formula, node: Name) -> None:
        name, words = node.name, self.words
        figure = self._figure(node.path)
        meanings = {
            "a parameter": name in self.values,
            "a decision": name in words.decisions,
            "a metric": name in words.metrics,
        }
        found = [meaning for meaning, fits in meanings.items() if fits]
        found += ["a block's figure"] * bool(figure and (len(node.path) > 1 or not found))
        if len(found) > 1:
            raise formula.error(node, f"{name!r} is both {' and '.join(found)}", "Rename one.")
        if not found:
            paths = [f"{block}.{node.path[-1]}" for block in words.blocks if len(node.path) > 1]
            raise unknown_name(formula.text, node, [*words.metrics, *self.dimensions, *paths])
        if name in words.scope.varying:
            warn(
                f"{formula.text!r} takes {name!r} as `parameters` gives it. For its value in a "
                f"scenario, write {next(iter(words.scope.scenarios))}.{name}."
            )
        try:
            if meanings["a metric"]:
                words.note(name)
        except InputError as error:
            raise formula.error(node, error.cause, error.cure) from None
        if figure and not any(meanings.values()):
            if len(figure.path) == 1:
                cure = f"Say what of it, as in {name}.count or {name}.availability."
                raise formula.error(node, f"{name!r} is a block", cure)
            self.figures[name] = figure

    def _figure(self, path: tuple[str, ...]) -> BlockFigure | None:
        words = self.words
        shares = {name: each.share for name, each in words.scope.scenarios.items()}
        if path[0] not in words.blocks and path[0] in shares and len(path) > 2:
            path, shares = path[1:], {path[0]: 1.0}
        return BlockFigure(path, words.mission_time, shares) if path[0] in words.blocks else None

    def _rewritten(self, node: Node) -> Node:
        if isinstance(node, Name) and node.name in self.values:
            return Number(self.values[node.name], at=node.at)
        if isinstance(node, Name) and self.words.is_built_in(node.name):
            return Name(tuple(without_downtime(node.name).rsplit(".", 1)), at=node.at)
        if isinstance(node, Compare) and any(map(self._failure_side, node.operands)):
            # The tolerance on a probability is relative to its failure side.
            known = self._complements(node)
            sides = tuple(complement(side, known) for side in node.operands)
            node = Compare(sides, _MIRRORED[node.sign], at=node.at)
        elif isinstance(node, Sum) and (down := self._subtracted_from_one(node)):
            node = Sum((down, *node.operands[2:]), (1, *node.signs[2:]), at=node.at)
        return rebuilt(node, self._rewritten)

    def _subtracted_from_one(self, node: Sum) -> Name | None:
        """The name of the complement that a sum starts with, as `1 - availability` does."""
        starts_so = node.signs[:2] == (1, -1) and node.operands[0] == Number(1.0)
        return self._failure_side(node.operands[1]) if starts_so else None

    def _failure_side(self, node: Node) -> Name | None:
        """The complement of a node that is the name of a chance to be up."""
        if not isinstance(node, Name) or probability_of(node.name) != node.name:
            return None
        down = replace(node, path=(*node.path[:-1], complement_of(node.path[-1])))
        if node.name in self.figures:
            figure = self.figures[node.name]
            self.figures[down.name] = figure._replace(path=(*figure.path[:-1], down.path[-1]))
        return down if node.name in self.figures or self.words.is_built_in(node.name) else None

    def _complements(self, root: Node) -> dict[Node, Node]:
        known: dict[Node, Node] = {}
        for node in walk(root):
            if isinstance(node, Name) and node.name in self.complements:
                known[node] = Number(self.complements[node.name])
            elif down := self._failure_side(node):
                known[node] = down
        return known


def check_comparisons(
    formula: Formula,
    dimensions: Mapping[str, float],
    shares: Collection[str],
    bare: Collection[str],
) -> None:
    """Refuse a downtime compared with a bare number or a time, and a probability with a time.

    `shares` has the names that are probabilities, and `bare` the parameters that are 1 or more.
    """
    for node in walk(formula.root):
        sides = node.operands if isinstance(node, Compare) else ()
        for side, other in zip(sides, sides[::-1], strict=True):
            if not isinstance(side, Name) or side.name not in shares:
                continue
            timed = dimension_of(formula.text, other, dimensions) != PLAIN
            if side.path[-1] == DOWNTIME and (timed or _is_bare(other, bare)):
                raise formula.error(other, "a downtime is a share of time", _DOWNTIME_CURE)
            if timed:
                cure = "A share of time is written like 52 min /year, and a rate needs * a time."
                raise formula.error(other, f"{side.name!r} is a probability, with no unit", cure)


def _is_bare(root: Node, bare: Collection[str]) -> bool:
    if isinstance(root, Name):
        return root.name in bare
    return not any(isinstance(n, Name) or (isinstance(n, Number) and n.unit) for n in walk(root))
