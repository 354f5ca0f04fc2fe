"""Says what CPython makes of texts, in the form that dump_test.go writes.

It reads a JSON list of texts, and prints a line of JSON for each.
"""
import ast, json, re, struct, symtable, sys

LEFT_OUT = {"type_comment", "kind", "ctx", "simple"}


def constant(value):
    if isinstance(value, str):
        return "s" + value.encode("utf-8", "surrogatepass").hex()
    if isinstance(value, bytes):
        return "b" + value.hex()
    if isinstance(value, float):
        return "f" + struct.pack(">d", value).hex()
    if isinstance(value, complex):
        return "j" + struct.pack(">d", value.imag).hex()
    return hex(value) if type(value) is int else str(value)


def dump(node, lines):
    """lines has the offset of each line. It is None within a formatted string,
    where Python 3.11 has no true positions."""
    if isinstance(node, list):
        return "[" + " ".join([dump(item, lines) for item in node]) + "]"
    if not isinstance(node, ast.AST):
        return str(node)

    head = type(node).__name__
    if not node._fields and not node._attributes:
        return head
    if lines and isinstance(node, (ast.expr, ast.stmt, ast.pattern, ast.excepthandler, ast.alias)):
        head += f"@{lines[node.lineno] + node.col_offset}-{lines[node.end_lineno] + node.end_col_offset}"

    if isinstance(node, (ast.Constant, ast.MatchSingleton)):
        parts = [constant(node.value)]
    elif isinstance(node, ast.Name):
        parts = [node.id, type(node.ctx).__name__]
    elif isinstance(node, ast.JoinedStr):
        parts = [dump(node.values, None)]
    else:
        parts = [dump(getattr(node, f), lines) for f in node._fields if f not in LEFT_OUT]
    return "(" + " ".join([head, *parts]) + ")"


def scopes(table, found):
    """Lists the local names of each scope below the module's."""
    for child in table.get_children():
        names = [s.get_name() for s in child.get_symbols() if s.is_local() and not s.is_declared_global()]
        found.append(",".join(sorted(name for name in names if name not in (".0", "__class__"))))
        scopes(child, found)
    return found


def judge(text):
    answer = {}
    try:
        tree = ast.parse(text)
        answer["Parses"] = True
        ends = re.finditer(b"\r\n|\r|\n", text.encode())
        answer["Tree"] = dump(tree.body, [0, 0] + [end.end() for end in ends])
        compile(text, "text", "exec", dont_inherit=True)
        answer["Compiles"] = True

        # A postponed annotation has a scope of its own, which has no variables.
        if not ("__future__" in text and "annotations" in text):
            answer["Scopes"] = sorted(scopes(symtable.symtable(text, "text", "exec"), []))
    except (SyntaxError, ValueError) as error:
        answer["Error"] = str(error)
    return answer


sys.setrecursionlimit(10000)
for text in json.load(sys.stdin):
    print(json.dumps(judge(text)))
