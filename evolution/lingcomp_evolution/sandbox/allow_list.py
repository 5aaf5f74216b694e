"""What a block may say. The scaffold around it is the user's own, and is trusted."""

import ast
import builtins
from collections.abc import Collection

from lingcomp import rules
from lingcomp.rules.registry import RULES
from lingcomp.rules.steps import STEPS
from lingcomp_evolution.source import Refused, Source, parsed


def _set(names: str) -> frozenset[str]:
    return frozenset(names.split())


_NODES = _set("""
    Assign AugAssign AnnAssign Return Expr If For While Break Continue Pass Try ExceptHandler FunctionDef Import
    ImportFrom alias arguments arg keyword comprehension Lambda IfExp BoolOp BinOp UnaryOp Compare Call Constant
    Attribute Subscript Slice Starred Name NamedExpr List Tuple Set Dict ListComp SetComp DictComp GeneratorExp
    JoinedStr FormattedValue
""")
_OPERATORS = (ast.operator, ast.unaryop, ast.boolop, ast.cmpop, ast.expr_context)
BUILT_INS = _set("""
    abs all any bool callable dict divmod enumerate filter float frozenset int isinstance len list map max min next
    range reversed round set sorted str sum tuple zip Exception IndexError KeyError ValueError ZeroDivisionError
""")
# A module is only ever written before one of its listed names, so that it cannot be passed around.
MODULES = {
    "lingcomp.rules": frozenset(rules.__all__),
    "numpy": _set("""
        abs all any append arange argmax argmin argsort array asarray bincount bool_ ceil clip concatenate convolve
        count_nonzero cumsum diff exp flatnonzero float64 floor full full_like inf int64 isin log log1p log2
        logical_and logical_not logical_or max maximum mean median min minimum nonzero ones ones_like percentile power
        quantile repeat roll round searchsorted select sign sort sqrt std sum tanh unique where zeros zeros_like
    """),
    "math": _set("ceil exp floor inf log log1p log2 sqrt tanh"),
    "re": _set("I IGNORECASE compile escape findall finditer fullmatch match search split sub"),
    "collections": _set("Counter defaultdict"),
    "dataclasses": _set("replace"),
    "lingcomp.arrays": _set("Integers Mask Scores"),
    "lingcomp.programs.default": _set("program"),
}
# Of contexts, passages, plans, arrays, strings, containers and patterns. None reaches a file, a frame or a type.
ATTRIBUTES = _set("""
    passages query ratio words word_count sentence_count sentence_length word_sentence sentence_passage
    sentence_position sentence_sum sentence_mean is_auto has_structure tree stands_alone
    text title score sentences droppable verbatim cover rewrites needed answers whole
    all any argmax argmin argsort astype clip copy cumsum item max mean min nonzero repeat round searchsorted shape
    size std sum tolist
    capitalize casefold count endswith find isalnum isalpha isdigit islower istitle isupper join lower lstrip partition
    replace rstrip split splitlines startswith strip upper
    add append discard extend get index insert items keys most_common pop remove reverse setdefault sort update values
    findall finditer fullmatch group match search span sub
""")


def check(text: str, available: Collection[str]) -> None:
    """Raises Refused. `available` holds those of "parser" and "wordnet" that the run has."""
    source = Source.of(text)
    nodes = [node for statement in source.statements() for node in ast.walk(statement)]
    first = source.head.count("\n") + 1
    whole = parsed(text)
    if len(nodes) != sum(1 for statement in _between(whole, first, source) for _ in ast.walk(statement)):
        raise Refused("syntax", "the block must be whole statements, indented as its markers are")
    imports = _imports(whole)
    before_dot = {id(node.value) for node in nodes if isinstance(node, ast.Attribute)}
    for node in nodes:
        if fault := _fault(node, imports, before_dot):
            raise Refused("allow-list", fault)
    for name in {node.attr for node in nodes if isinstance(node, ast.Attribute)}:
        needs = RULES[name].needs if name in RULES else STEPS[name][1] if name in STEPS else ()
        if lacking := [need for need in needs if need != "query" and need not in available]:
            raise Refused("allow-list", f"rules.{name} needs the {lacking[0]}, which this run does not use")


def beyond(text: str, named: Collection[str], sentence_plans: bool) -> set[str]:
    """What the block uses that a search is told to do without: rules that are not `named`, and plans of sentences."""
    nodes = [node for statement in Source.of(text).statements() for node in ast.walk(statement)]
    imports = _imports(parsed(text))
    used = {imports.get(node.id, "") for node in nodes if isinstance(node, ast.Name)}
    used |= {
        f"{imports.get(node.value.id)}.{node.attr}"
        for node in nodes
        if isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name)
    }
    names = {name.removeprefix("lingcomp.") for name in used if name.startswith("lingcomp.") and _is_member(name)}
    free = {f"rules.{name}" for name in (*named, "Plan", "Context")}
    found = {name for name in names - free if named and not name.startswith("arrays.")}
    if not sentence_plans and ("programs.default.program" in names or any(map(_gives_sentences, nodes))):
        found.add("a plan of sentences")
    return found


def _gives_sentences(node: ast.AST) -> bool:
    match node:
        case (
            ast.keyword(arg="sentences") | ast.Call(func=ast.Attribute(attr="Plan") | ast.Name(id="Plan"), args=[_, *_])
        ):
            return True
    return False


def _between(node: ast.AST, first: int, source: Source) -> list[ast.AST]:
    """The outermost statements of the whole file that lie within the block's lines."""
    last = first + source.block.count("\n") - 1
    if isinstance(node, ast.stmt) and first <= node.lineno <= (node.end_lineno or 0) <= last:
        return [node]
    return [found for child in ast.iter_child_nodes(node) for found in _between(child, first, source)]


def _imports(tree: ast.AST) -> dict[str, str]:
    """The full name of what each imported name stands for; empty where a name stands for two things."""
    found: dict[str, str] = {}
    for node in ast.walk(tree):
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{'.' * node.level}{node.module or ''}." if isinstance(node, ast.ImportFrom) else ""
            for alias in node.names:
                name = alias.asname or alias.name.partition(".")[0]
                target = prefix + (alias.name if alias.asname else name)
                found[name] = target if found.get(name, target) == target else ""
    return found


def _is_member(target: str) -> bool:
    module, _, name = target.rpartition(".")
    return name in MODULES.get(module, ())


def _is_reserved(name: str) -> bool:
    """Not even a variable may take such a name: outside that variable's scope it is the built-in again."""
    return "__" in name or (hasattr(builtins, name) and name not in BUILT_INS and name != "_")


def _fault(node: ast.AST, imports: dict[str, str], before_dot: set[int]) -> str | None:
    if type(node).__name__ not in _NODES and not isinstance(node, _OPERATORS):
        return f"{type(node).__name__} is not allowed"
    if isinstance(node, ast.Attribute):
        module = imports.get(node.value.id) if isinstance(node.value, ast.Name) else None
        if not isinstance(node.ctx, ast.Load):
            return f"assigning to .{node.attr} is not allowed"
        if node.attr not in MODULES.get(module or "", ATTRIBUTES):
            return f"{module or ''}.{node.attr} is not allowed"
    elif isinstance(node, ast.alias):
        target = imports.get(node.asname or node.name, "")
        if not (target in MODULES or _is_member(target)) or _is_reserved(node.asname or ""):
            return f"importing {node.name} is not allowed"
    elif isinstance(node, ast.Name) and node.id in imports:
        target = imports[node.id]
        usable = _is_member(target) or (target in MODULES and id(node) in before_dot)
        if not (usable and isinstance(node.ctx, ast.Load)):
            return f"this use of {node.id} is not allowed"
    elif isinstance(node, ast.Name):
        if _is_reserved(node.id):
            return f"the name {node.id} is not allowed"
    elif isinstance(node, ast.arg | ast.FunctionDef | ast.ExceptHandler):
        name = node.arg if isinstance(node, ast.arg) else node.name
        if name in imports or "__" in (name or ""):
            return f"the name {name} is not allowed"
    return None
