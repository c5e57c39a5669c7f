"""Reads the operator's TOML file. It is the only way to define a job: nothing here can be set over HTTP."""

import os
import re
import tomllib
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from gateplan import InvalidInput, Problem
from gateplan.formats import ReadOptions, load_sources
from gateplan.formats.reading import decode_strictly, read_rules, refusal
from gateplan.validation import load_fields, suggestion
from gateplan_service.nightly.cron import Cron
from gateplan_service.nightly.database.connection import Database, parse_url
from gateplan_service.nightly.job import JobSource, NightlyJob, WriteBack
from gateplan_service.nightly.schemas import QUERIES, READ_OPTIONS, NightlyJobSchema

Fields = dict[str, Any]

_NAME = re.compile(r"[\w-]{1,64}")
_EXAMPLE = "Each job is a table, such as [jobs.tomorrow]."
_REQUEST_PARTS = ("rules", "weights", "solver")


def load_config(path: Path, only: str | None = None) -> list[NightlyJob]:
    """The jobs; or the one named, which does not need the others' secrets. Raises InvalidInput with every problem."""
    document = _parse(path)
    problems = [Problem((key,), f"Unknown key. {_EXAMPLE}") for key in document if key != "jobs"]
    if not isinstance(tables := document.get("jobs", {}), dict):
        raise refusal(f"{path}, jobs", _EXAMPLE)
    if only is not None and only not in tables:
        hint = suggestion(only, tables) or f" Its jobs are: {', '.join(tables) or 'none'}."
        problems.append(Problem((), f"There is no job {only!r}.{hint}"))
    jobs = []
    for name in (name for name in tables if only in (None, name)):
        builder = _JobBuilder(name, tables[name], path.absolute().parent)
        jobs.append(builder.build())
        problems += (replace(problem, path=("jobs", name, *problem.path), id=None) for problem in builder.problems)
    if problems:
        raise InvalidInput(replace(one, place=f"{path}, {one.dotted_path}".removesuffix(", ")) for one in problems)
    return [job for job in jobs if job]


def _parse(path: Path) -> Fields:
    if path.is_dir():
        raise refusal(str(path), "This is a folder. Name the TOML file.")
    [source] = load_sources([path])
    text = decode_strictly(source)
    try:
        return tomllib.loads(text.replace("\r\n", "\n"))
    except (ValueError, RecursionError) as error:
        raise refusal(str(path), f"Not valid TOML: {error}.") from None


class _JobBuilder:
    """Works on whatever could be read, so that all problems come at once."""

    def __init__(self, name: str, given: Any, folder: Path) -> None:
        self.name, self.given, self.folder = name, given, folder
        self.fields, self.problems = load_fields(NightlyJobSchema(), given)
        if not _NAME.fullmatch(name):
            self.problems.append(Problem((), "A job's name has at most 64 letters, digits, - and _."))

    def build(self) -> NightlyJob | None:
        fields = self.fields
        zone = ZoneInfo(fields.pop("timezone", "UTC"))
        source = self._source(fields.pop("source", {}), zone)
        write_back = self._write_back(fields.pop("write_back"), source) if "write_back" in fields else None
        if "history" in fields:
            fields["history"] = self._history(fields["history"], source)
        if self.problems:
            return None
        request = {part: self.given[part] for part in _REQUEST_PARTS if fields.pop(part, None)}
        cron = Cron(fields.pop("cron"), zone)
        return NightlyJob(name=self.name, cron=cron, source=source, write_back=write_back, request=request, **fields)

    def _source(self, table: Fields, job_zone: ZoneInfo) -> JobSource:
        zone = ZoneInfo(table["timezone"]) if "timezone" in table else job_zone
        sizes = self.fields.get("rules", {}).get("aircraft_sizes", {})
        options = ReadOptions(
            mapping=self.fields.pop("mapping", {}),
            airport=self.fields.pop("airport", None),
            timezone=zone.key,
            aircraft_sizes={code: size.name for code, size in sizes.items()},
            preset=self.fields.pop("preset", None),
            towing=self.fields.pop("towing", False),
            skip_invalid=True,
            replanning=True,
            **_among(table, *READ_OPTIONS),
        )
        files = "gates_file", "facilities_file", "transfers_file", "walks_file"
        return JobSource(
            zone=zone,
            options=options,
            database=self._database("source", table, zone),
            files=tuple(self.folder / name for name in table.get("files", ()) if name),
            **{key: self.folder / table[key] for key in files if key in table},
            rules_file=self._rules_file(),
            like_file=self.folder / self.fields.pop("like") if "like" in self.fields else None,
            **_among(table, *QUERIES, "parameters"),
        )

    def _rules_file(self) -> Path | None:
        """Each run reads it anew. It is read here too, so that a slip shows before the night."""
        if "rules_file" not in self.fields:
            return None
        path: Path = self.folder / self.fields.pop("rules_file")
        try:
            read_rules(load_sources([path])[0])
        except InvalidInput as error:
            self.problems += (Problem(("rules_file",), str(problem)) for problem in error.problems)
        return path

    def _history(self, table: Fields, source: JobSource) -> JobSource:
        zone = ZoneInfo(table["timezone"]) if "timezone" in table else source.zone
        if "days" in table:
            self.fields["history_days"] = table["days"]
        options = ReadOptions(
            airport=source.options.airport,
            timezone=zone.key,
            skip_invalid=True,
            **_among(table, "mapping", *READ_OPTIONS),
        )
        return JobSource(
            zone=zone,
            options=options,
            database=self._database_beside("history", table, source, "to read from") if "turns" in table else None,
            files=tuple(self.folder / name for name in table.get("files", ()) if name),
            **_among(table, "turns", "parameters"),
        )

    def _database_beside(self, part: str, table: Fields, source: JobSource, purpose: str) -> Database | None:
        """The table's own, or else the source's."""
        zone = ZoneInfo(table["timezone"]) if "timezone" in table else source.zone
        if table.keys() & {"url", "url_env"}:
            return self._database(part, table, zone)
        if source.files or "password_env" in table:
            self._refuse(part, "url", f"Give url or url_env: the database {purpose}.")
        return source.database and replace(source.database, zone=zone, **_among(table, "timeout_seconds"))

    def _write_back(self, table: Fields, source: JobSource) -> WriteBack | None:
        database = self._database_beside("write_back", table, source, "to write to")
        if database is None or "table" not in table:
            return None
        schema, _, name = (table["schema"], "", table["table"]) if "schema" in table else table["table"].rpartition(".")
        return WriteBack(database=database, table=name, schema=schema or None, **_among(table, "columns"))

    def _database(self, part: str, table: Fields, zone: ZoneInfo) -> Database | None:
        key = "url_env" if "url_env" in table else "url"
        address = self._secret(part, table, key) if key == "url_env" else table.get(key)
        password = self._secret(part, table, "password_env") if "password_env" in table else None
        if "url" in table and "url_env" in table:
            self._refuse(part, "url", "Give url or url_env, not both.")
        if address is None:
            return None
        try:
            url = parse_url(address, self.folder)
        except ValueError as error:
            self._refuse(part, key, str(error))
            return None
        if key == "url" and (url.password or "password" in url.query):
            self._refuse(part, key, "Secrets come from the environment. Use password_env or url_env for the password.")
        return Database(url.set(password=password), zone, **_among(table, "timeout_seconds"))

    def _secret(self, part: str, table: Fields, key: str) -> str | None:
        if not (value := os.environ.get(name := table[key])):
            shown = name if name.isupper() else "of this name"  # It may be the password itself.
            self._refuse(part, key, f"The environment variable {shown} is not set.")
        return value or None

    def _refuse(self, part: str, key: str, message: str) -> None:
        self.problems.append(Problem((part, key), message))


def _among(table: Mapping[str, Any], *keys: str) -> Fields:
    return {key: table[key] for key in keys if key in table}
