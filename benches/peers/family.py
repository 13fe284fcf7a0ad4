"""What the comparison shares: products, MERC's decision terms, and running programs."""

import re
import resource
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

Product = frozenset[str]
Term = bool | tuple[str, "Term", "Term"]


@dataclass
class Answer:
    """A tool's verdicts on one formula, and its time."""

    failing: set[Product]
    milliseconds: float


def run(*command: str | Path, folder: Path | None = None, stdin: str = "", accept: int = 0) -> str:
    """The output of a program whose exit code is at most `accept`."""
    done = subprocess.run(command, cwd=folder, input=stdin, capture_output=True, text=True, check=False)
    if not 0 <= done.returncode <= accept:
        raise SystemExit(f"{command[0]} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def children_milliseconds() -> float:
    """The CPU time of all programs run so far."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return (usage.ru_utime + usage.ru_stime) * 1e3


def parse_term(text: str) -> Term:
    def term(words: Iterator[str]) -> Term:
        word = next(words)
        return (next(words), term(words), term(words)) if word == "node" else word == "tt"

    return term(iter(re.findall(r"\w+", text)))


def satisfies(product: Product, term: Term) -> bool:
    while not isinstance(term, bool):
        term = term[1] if term[0] in product else term[2]
    return term


def read_aut(path: Path) -> tuple[int, int, list[tuple[int, str, Term, int]]]:
    """The initial state, the number of states, and each transition's source, action, condition and target."""
    text = path.read_text()
    initial, _, states = map(int, re.findall(r"\d+", text.partition("\n")[0]))
    found = re.findall(r'\(\s*(\d+)\s*,\s*"(\w+)(?:\((.*)\))?"\s*,\s*(\d+)\s*\)', text)
    return initial, states, [(int(s), action, parse_term(when or "tt"), int(t)) for s, action, when, t in found]


def products_where(expression: str, feature_model: Path, folder: Path) -> set[Product]:
    """The valid products that satisfy an expression. famcheck turns both into decision terms."""
    (folder / "set.fts").write_text(f"initial s\ns -> s : a when {expression}\n")
    run("famcheck", "convert", folder / "set.fts", "--feature-model", feature_model, "-o", folder / "set.aut")
    names, valid = (folder / "set.fd").read_text().splitlines()
    features = [name.strip() for name in names.split(",")]
    terms = [parse_term(valid), read_aut(folder / "set.aut")[2][0][2]]
    every = (
        frozenset(name for at, name in enumerate(features) if bits >> at & 1) for bits in range(1 << len(features))
    )
    return {product for product in every if all(satisfies(product, term) for term in terms)}
