"""Recomputes each formula in the JSON of `lab explain --secrets`, as a student would. Prints how many."""

import json
import re
import sys

steps = json.load(sys.stdin)["steps"]
known = {}
if len(sys.argv) > 1:
    known["message"] = open(sys.argv[1], "rb").read()


count = 0
function = []
for step in steps:
    line = step.get("text", "") if step["kind"] == "listing" else ""
    if line.startswith("def ") or (function and line.startswith("    ")):
        function.append(line)
        continue
    exec("\n".join(function), known)
    function = []
    if line.startswith(("import ", "xor = ", "digest_of = ", "label = ")):
        exec(line, known)
    if step["kind"] != "bytes":
        continue
    value = bytes.fromhex(step["hex"])
    name, _, formula = step["label"].partition(" = ")
    name = name if "(" in name else name.split(",")[0]
    if formula.startswith("xor("):
        computed = eval(formula, known)
        # PSS clears the unused top bit.
        assert computed[1:] == value[1:] and (computed[0] ^ value[0]) & 0x7F == 0, step
    elif re.search(r"pow|\*", formula):
        numbers = {key: int.from_bytes(data, "big") for key, data in known.items() if isinstance(data, bytes)}
        assert eval(formula, numbers) == int.from_bytes(value, "big"), step
    elif formula or "bytes(8)" in name:
        assert eval(formula or name, known) == value, step
    count += bool(formula)
    known[name] = value
print(count, "formulas")
