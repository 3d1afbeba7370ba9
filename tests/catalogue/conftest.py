"""An invented authority file, and invented bibliographic records in the three dialects."""

import json
import shutil
from pathlib import Path

import pytest
from support import BASE, client, kald, publish, published_copies, record

from kald.model.record import Field, Record
from kald.readers import encode_record, write_encoded

EXAMPLE = Path(__file__).resolve().parents[2] / "examples" / "catalogue.txt"
BODIES = {
    "1": record(
        "1",
        "Інститут вигаданої ботаніки",
        "410: ^AБотанічний кабінет",
        "510: ^22^5a",
        "510: ^2s9^AСтара вигадана оранжерея^5a",
    ),
    "2": record("2", "Товариство друзів папороті"),
    "3": record("3", "^AВигаданий з’їзд садівників^D5^F2001^EЛьвів^91"),
    "4": record("4", "^AМузей хмар^CКиїв"),
    "5": record("5", "^AМузей хмар^CОдеса"),
    "6": record("6", "Спілка нічних сторожів", "835: ^AДублет^BТовариство друзів папороті"),
    "7": record("7", "Кабінет зниклих речей", "920: REF", "310: ^AДив.^BМузей хмар (Київ)"),
    "Б/8": record("Б/8", "Invented Press"),
}


def marc(*lines, kind="marc21", status="n", level="m"):
    """From lines such as `710 2# $a Name.`; the record gets the coded field that tells its dialect."""
    coded = {"marc21": f"008 {'260101suuuu':40}", "unimarc": f"100 ## $a {'20260101duuuu':35}y"}[kind]
    fields = []
    for line in sorted([*lines, coded], key=lambda line: line[:3]):
        head, *parts = line.split(" $")
        subfields = tuple((part[0], part[2:]) for part in parts)
        fields.append(
            Field(line[:3], "", subfields, head[4:].replace("#", " ")) if parts else Field(line[:3], line[4:])
        )
    return Record(
        fields,
        f"00000{status}a{level} {'a' if kind == 'marc21' else ' '}2200000   450{'0' if kind == 'marc21' else ' '}",
    )


def irbis(record_id, *fields, title="Вигадана книжка"):
    lines = [
        "920: PAZK",
        *([f"903: {record_id}"] if record_id else []),
        *([f"200: ^A{title}"] if title else []),
        *fields,
    ]
    return "".join(f"#{line}\r\n" for line in lines) + "*****\r\n"


class Library:
    """A data directory with `BODIES` published."""

    marc, irbis = staticmethod(marc), staticmethod(irbis)

    def __init__(self, folder):
        self.folder, self.data, self.bodies = folder, folder / "data", dict(BODIES)

    def file(self, *records, name="catalogue", format="iso2709", encoding="utf-8"):
        path = self.folder / name
        with path.open("wb") as out:
            if isinstance(records[0], str):
                out.write("".join(records).encode(encoding))
            else:
                write_encoded([encode_record(one, format, encoding) for one in records], format, out, encoding=encoding)
        return path

    def run(self, *arguments, expect=0, env=None):
        result = kald(*arguments, "--data", self.data, env=env)
        assert result.exit_code == expect, result.stderr
        return result

    def link(self, *records, flags=(), **more):
        """The report, as JSON."""
        paths = records if isinstance(records[0], Path) else [self.file(*records)]
        return json.loads(self.run("catalogue", *paths, "--format", "json", *flags, **more).stdout)

    def republish(self, *flags):
        return publish(self.data, *self.bodies.values(), flags=flags)

    def site(self, **settings):
        return client(self.data, **settings)

    def work(self, key):
        with self.site() as site:
            answer = site.get(f"/work/{key}")
        return answer.json() if answer.status_code == 200 else None

    def agents(self, key):
        work = self.work(key) or {}
        agents = [contribution["agent"] for contribution in work.get("contribution", [])] + work.get("subject", [])
        return [agent["id"].removeprefix(f"{BASE}id/").removesuffix("#agent") for agent in agents]


@pytest.fixture(scope="session")
def new_library(tmp_path_factory):
    new_folder = published_copies(tmp_path_factory, *BODIES.values())
    return lambda: Library(new_folder())


@pytest.fixture
def library(new_library):
    return new_library()


@pytest.fixture(scope="session")
def make():
    """The makers of records, for tests that need no data directory."""
    return Library


@pytest.fixture(scope="session")
def example_site(sample_data, tmp_path_factory):
    data = tmp_path_factory.mktemp("example") / "data"
    shutil.copytree(sample_data, data, ignore=shutil.ignore_patterns("leases"))
    assert kald("catalogue", EXAMPLE, "--data", data).exit_code == 0
    with client(data) as site:
        yield site
