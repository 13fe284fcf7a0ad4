"""What travels to the workers: a check with its files, and the function that runs one shard of it."""

import hashlib
import json
import os
import re
import signal
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

FILE_OPTIONS = ("--feature-model", "--properties")
FLAGS = ("--stats", "--compare")


@dataclass(frozen=True)
class Shard:
    number: int
    total: int

    def __str__(self) -> str:
        return f"{self.number}/{self.total}"

    def halves(self) -> list["Shard"]:
        return [Shard(2 * self.number - 1, 2 * self.total), Shard(2 * self.number, 2 * self.total)]


def referred_to(path: Path) -> list[Path]:
    """The files that famcheck may read because of this one. Some may not exist."""
    raw = path.read_bytes()
    text = raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", errors="replace")
    names = re.findall(r'(?i)(?:#\s*include|feature-model)\s*["“]([^"”]+)["”]', text)
    if path.suffix.lower() == ".uvl":
        imports = re.search(r"(?ms)^imports\b(.*?)(?=^\w|\Z)", text)
        found = re.findall(r'(?m)^\s+([\w."]+)', imports[1] if imports else "")
        names += [name.replace('"', "").replace(".", "/") + ".uvl" for name in found]
    return [path.parent / name for name in names] + [path.with_suffix(ending) for ending in (".tvl", ".map")]


@dataclass(frozen=True)
class Job:
    """The arguments of `famcheck check`, and the files that they name, by paths from one folder."""

    arguments: list[str]
    files: dict[str, bytes]

    @staticmethod
    def of(written: list[str]) -> "Job":
        arguments: list[str | Path] = []
        words = iter(written)
        for word in words:
            option, equals, value = word.partition("=")
            if not word.startswith("-"):
                arguments.append(Path(os.path.abspath(word)))
            elif word in FLAGS:
                arguments.append(word)
            else:
                value = value if equals else next(words, "")
                arguments += [option, Path(os.path.abspath(value))] if option in FILE_OPTIONS else [f"{option}={value}"]
        pending = [argument for argument in arguments if isinstance(argument, Path)]
        contents: dict[Path, bytes] = {}
        while pending:
            path = Path(os.path.abspath(pending.pop()))
            if path not in contents:
                contents[path] = path.read_bytes()
                pending += [other for other in referred_to(path) if other.is_file()]
        root = os.path.commonpath([path.parent for path in contents] or [Path.cwd()])

        def name(path: Path) -> str:
            return f"./{path.relative_to(root).as_posix()}"

        files = {name(path): content for path, content in sorted(contents.items())}
        return Job([name(argument) if isinstance(argument, Path) else argument for argument in arguments], files)

    def digest(self) -> str:
        """Of all but the limits, which a run that is taken up again may change."""
        limits = ("--max-states=", "--max-memory=", "--timeout=", "--threads=")
        arguments = [argument for argument in self.arguments if not argument.startswith(limits)]
        hashes = {name: hashlib.sha256(content).hexdigest() for name, content in self.files.items()}
        return hashlib.sha256(json.dumps([arguments, hashes]).encode()).hexdigest()


def run_shard(job: Job, shard: Shard, famcheck: str) -> tuple[int, str, str]:
    """The exit code, output and errors. It leaves nothing behind, so it may run twice. A crash raises, and is retried."""
    with tempfile.TemporaryDirectory() as folder:
        for name, content in job.files.items():
            Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
            Path(folder, name).write_bytes(content)
        command = [famcheck, "check", *job.arguments, "--json", f"--shard={shard}"]
        done = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8", check=False)
    if done.returncode == -signal.SIGKILL:
        return 3, "", "it was killed, probably for lack of memory"
    if done.returncode not in range(4):
        raise RuntimeError(f"famcheck ended with code {done.returncode}: {done.stderr}")
    return done.returncode, done.stdout, done.stderr
