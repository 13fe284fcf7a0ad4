"""SPIN on each product of a .pml file. One verifier serves all products and formulas, and making it is not timed."""

import re
from pathlib import Path

from family import Answer, Product, children_milliseconds, run

FIRST_MARK = 7000


def plain_promela(text: str) -> str:
    """Without SNIP's `gd`, `dg`, and `;` in a conditional expression."""
    depth, parts = 0, []
    for part in re.split(r'("[^"]*"|[();])', text):
        depth += (part == "(") - (part == ")")
        parts.append("->" if part == ";" and depth > 0 else part)
    return re.sub(r"\bdg\b", "fi", re.sub(r"\bgd\b", "if", "".join(parts)))


def compile_verifier(model: Path, formulas: list[str], folder: Path) -> None:
    """Each feature gets a telltale initial value, which in the C is replaced by a look at the environment."""
    claims = "".join(f"ltl p{index} {{ {formula} }}\n" for index, formula in enumerate(formulas))
    text = plain_promela(run("cpp", "-P", "-I", model.parent, stdin=f"{model.read_text()}\n{claims}"))
    declared = re.search(r"typedef\s+features\s*\{([^}]*)\}", text)
    if declared is None:
        raise SystemExit(f"{model} declares no features")
    marks = dict(enumerate(re.findall(r"bool\s+(\w+)", declared[1]), FIRST_MARK))
    fields = "; ".join(f"short {name} = {mark}" for mark, name in marks.items())
    (folder / "m.pml").write_text(text.replace(declared[1], fields, 1))
    run("spin", "-a", "m.pml", folder=folder)
    code = (folder / "pan.c").read_text()
    for mark, name in marks.items():
        code = code.replace(f".{name} = {mark};", f'.{name} = !!getenv("HAS_{name}");')
    (folder / "pan.c").write_text(code)
    run("cc", "-O2", "-w", "-o", "pan", "pan.c", folder=folder)


def check(index: int, products: set[Product], folder: Path) -> Answer:
    """CPU time. The table and the stack start small, since clearing large ones would be most of a short run."""
    start, failing, (table, depth) = children_milliseconds(), set(), (16, 10_000)
    for product in sorted(products, key=sorted):
        while True:
            before = children_milliseconds()
            features = [f"HAS_{name}=1" for name in product]
            printed = run(
                "env", *features, "./pan", "-a", "-n", f"-w{table}", f"-m{depth}", "-N", f"p{index}", folder=folder
            )
            if "errors: 0" not in printed or "too small" not in printed:
                break
            start, table, depth = start + children_milliseconds() - before, table + 2, depth * 10
        if "errors: 0" not in printed:
            failing.add(product)
    return Answer(failing, children_milliseconds() - start)
