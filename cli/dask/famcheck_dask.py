"""Runs `famcheck check` in shards on Dask, and prints the merged answer.

The arguments of `famcheck check` follow `--`. Exit codes are famcheck's. Run it again with the same
results folder to go on where it stopped.
"""

import argparse
import copy
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path

from distributed import Client, Future, LocalCluster, as_completed

import famcheck_job
from famcheck_job import Job, Shard, run_shard

BAD_INPUT, LIMIT = 2, 3
LOCAL = "127.0.0.1"


class NoAnswerError(Exception):
    """Ends the run with a message and an exit code."""

    def __init__(self, message: str, code: int) -> None:
        super().__init__(message)
        self.code = code


class Results:
    """A folder with each finished shard's JSON, and a mark for each shard that had to be split."""

    def __init__(self, folder: Path, job: Job) -> None:
        self.folder = folder
        folder.mkdir(parents=True, exist_ok=True)
        stamp = folder / "inputs.sha256"
        if not stamp.exists():
            self.write(stamp, job.digest())
        elif stamp.read_text() != job.digest():
            raise NoAnswerError(f"{folder} has results for other inputs; name another folder", BAD_INPUT)

    def path(self, shard: Shard, ending: str = "json") -> Path:
        return self.folder / f"{shard.number}-of-{shard.total}.{ending}"

    def write(self, path: Path, text: str) -> None:
        """Whole or not at all, even if two drivers write it at once."""
        with tempfile.NamedTemporaryFile("w", encoding="utf-8", dir=self.folder, suffix=".part", delete=False) as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        Path(file.name).replace(path)

    def leaves(self, shard: Shard) -> Iterator[Shard]:
        """The shards that stand for this one, after the splits so far."""
        if self.path(shard, "split").exists() and not self.path(shard).exists():
            for half in shard.halves():
                yield from self.leaves(half)
        else:
            yield shard


def connect(options: argparse.Namespace, stack: ExitStack) -> Client:
    address = options.scheduler
    if address is None:
        # Without an address for it, Dask listens for HTTP on all interfaces even when there is no dashboard.
        cluster = LocalCluster(
            n_workers=options.workers,
            threads_per_worker=1,
            host=LOCAL,
            dashboard_address=f"{LOCAL}:0",
            worker_dashboard_address=f"{LOCAL}:0",
        )
        address = stack.enter_context(cluster)
    client: Client = stack.enter_context(Client(address))
    return client


def run_all(client: Client, job: Job, shards: list[Shard], results: Results, options: argparse.Namespace) -> None:
    client.upload_file(famcheck_job.__file__)
    # A task and not scattered data, so that Dask can make it again when the worker that has it is lost.
    shipped = client.submit(copy.copy, job)
    waiting: dict[Future[tuple[int, str, str]], Shard] = {}
    finishing = as_completed()

    def start(shard: Shard) -> None:
        future = client.submit(run_shard, shipped, shard, options.famcheck, retries=options.retries, pure=False)
        waiting[future] = shard
        finishing.add(future)

    for shard in shards:
        start(shard)
    for future in finishing:
        shard = waiting.pop(future)
        try:
            code, printed, complaint = future.result()
        except Exception as error:
            raise NoAnswerError(f"shard {shard} failed: {error}", LIMIT) from error
        if code == BAD_INPUT:
            raise NoAnswerError(complaint.strip().removeprefix("error: "), BAD_INPUT)
        if code != LIMIT:
            results.write(results.path(shard), printed)
        elif shard.total >= options.shards << options.splits:
            raise NoAnswerError(f"shard {shard} is still too large: {complaint.strip()}", LIMIT)
        else:
            results.write(results.path(shard, "split"), complaint)
            for half in shard.halves():
                start(half)
        outcome = "hit a limit, and is split in two" if code == LIMIT else "is done"
        print(f"shard {shard} {outcome}; {len(waiting)} to go", file=sys.stderr, flush=True)


def parse(arguments: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--results", type=Path, required=True, metavar="DIR", help="the folder for the shards' JSON")
    parser.add_argument("--shards", type=int, default=8, metavar="N", help="how many to start with (8)")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="a running scheduler (a local cluster)")
    parser.add_argument("--workers", type=int, metavar="N", help="for a local cluster (one for each core)")
    parser.add_argument("--retries", type=int, default=2, metavar="N", help="for a shard that crashes (2)")
    parser.add_argument("--splits", type=int, default=6, metavar="N", help="how often a shard may be halved (6)")
    parser.add_argument("--famcheck", default="famcheck", metavar="PATH", help="the program, here and on the workers")
    parser.add_argument("--json", action="store_true", help="print the answer as JSON")
    parser.add_argument("check", nargs="+", metavar="ARGUMENT", help="of `famcheck check`, after `--`")
    options = parser.parse_args(arguments)
    if options.shards < 1 or min(options.retries, options.splits) < 0:
        parser.error("--shards is at least 1, and --retries and --splits at least 0")
    if os.sep in options.famcheck:
        options.famcheck = str(Path(options.famcheck).absolute())
    return options


def main(arguments: list[str]) -> int:
    options = parse(arguments)
    try:
        job = Job.of([argument for argument in options.check if argument != "--json"])
        results = Results(options.results, job)

        def shards() -> list[Shard]:
            first = (Shard(number + 1, options.shards) for number in range(options.shards))
            return [leaf for shard in first for leaf in results.leaves(shard)]

        if left := [shard for shard in shards() if not results.path(shard).exists()]:
            print(f"{len(left)} of {len(shards())} shards to run", file=sys.stderr, flush=True)
            with ExitStack() as stack:
                run_all(connect(options, stack), job, left, results, options)
        as_json = ["--json"] * (options.json or "--json" in options.check)
        files = [results.path(shard).absolute() for shard in shards()]
        return subprocess.run([options.famcheck, "merge", *as_json, *files], check=False).returncode
    except (NoAnswerError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return error.code if isinstance(error, NoAnswerError) else BAD_INPUT
    except KeyboardInterrupt:
        print("interrupted; the finished shards are kept", file=sys.stderr)
        return 130


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
