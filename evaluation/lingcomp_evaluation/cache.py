"""Model replies, what they cost, and compressors' outputs, in one SQLite file that runs can share."""

import json
import os
import sqlite3
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from lingcomp.errors import InputError
from lingcomp_evaluation.models.calls import Reply, Usage

FORMAT = 1
_APPLICATION = int.from_bytes(b"lngc", "big")
_SCHEMA = f"""
BEGIN IMMEDIATE;
CREATE TABLE IF NOT EXISTS replies (key TEXT PRIMARY KEY, text TEXT, input_tokens INT, output_tokens INT, cost REAL);
CREATE TABLE IF NOT EXISTS ledger (account TEXT, model TEXT, input_tokens INT, output_tokens INT, cost REAL);
CREATE TABLE IF NOT EXISTS outputs (key TEXT PRIMARY KEY, value TEXT);
PRAGMA application_id = {_APPLICATION};
PRAGMA user_version = {FORMAT};
COMMIT;
"""


@dataclass(frozen=True)
class Spending:
    """What one model was paid for. `cost` is None if its price is unknown."""

    model: str
    calls: int
    input_tokens: int
    output_tokens: int
    cost: float | None


class Cache:
    """Safe across threads and processes. Each write is committed at once, so a kill loses nothing that was paid."""

    def __init__(self, path: str | os.PathLike[str] = ":memory:") -> None:
        self._path, self._lock = path, threading.Lock()
        try:
            Path(path).parent.mkdir(parents=True, exist_ok=True)
            self._database = sqlite3.connect(path, timeout=60, check_same_thread=False)
        except (OSError, sqlite3.Error) as error:
            raise InputError(f"cannot open the cache {path}: {error}") from error
        try:
            self._prepare()
        except InputError:
            self.close()
            raise

    def _prepare(self) -> None:
        with self._transaction() as database:
            application, version, tables = database.execute(
                "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_master)"
                " FROM pragma_application_id, pragma_user_version"
            ).fetchone()
            if tables and application != _APPLICATION:
                raise InputError(f"{self._path} is another program's database; name a new file as the cache")
            if version > FORMAT:
                raise InputError(f"{self._path} has cache format {version}, which needs a newer lingcomp")
            database.executescript("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL;")
            if not tables:
                database.executescript(_SCHEMA)

    @contextmanager
    def _transaction(self) -> Iterator[sqlite3.Connection]:
        try:
            with self._lock, self._database:
                yield self._database
        except sqlite3.Error as error:
            raise InputError(f"cannot use the cache {self._path}: {error}") from error

    def close(self) -> None:
        with self._lock:
            self._database.close()

    def reply(self, key: str) -> Reply | None:
        with self._transaction() as database:
            row = database.execute("SELECT * FROM replies WHERE key = ?", (key,)).fetchone()
        return None if row is None else Reply(row[1], Usage(*row[2:]))

    def record(self, account: str, model: str, usage: Usage, reply: tuple[str, str] | None = None) -> None:
        """Books an attempt, and with it the (key, text) of its reply if it had a good one."""
        counts = (usage.input_tokens, usage.output_tokens, usage.cost)
        with self._transaction() as database:
            database.execute("INSERT INTO ledger VALUES (?, ?, ?, ?, ?)", (account, model, *counts))
            if reply is not None:
                database.execute("INSERT OR REPLACE INTO replies VALUES (?, ?, ?, ?, ?)", (*reply, *counts))

    def spending(self, account: str) -> list[Spending]:
        totals = "model, count(*), sum(input_tokens), sum(output_tokens), sum(cost)"
        with self._transaction() as database:
            rows = database.execute(f"SELECT {totals} FROM ledger WHERE account = ? GROUP BY model", (account,))
            return [Spending(*row) for row in rows]

    def output(self, key: str) -> Any:
        with self._transaction() as database:
            row = database.execute("SELECT value FROM outputs WHERE key = ?", (key,)).fetchone()
        return None if row is None else json.loads(row[0])

    def keep_outputs(self, outputs: Mapping[str, object]) -> None:
        rows = [(key, json.dumps(value)) for key, value in outputs.items()]
        with self._transaction() as database:
            database.executemany("INSERT OR REPLACE INTO outputs VALUES (?, ?)", rows)
