"""An invented authority file and an invented ROR dump. Every name and number here is invented."""

import json

import pytest
from support import client, kald, publish, published_copies, record

ROR = "https://ror.org/"
BOTANY = "Інститут вигаданої ботаніки імені Олени Лісової"
UNIVERSITY = "Папоротський університет хмарознавства"
BODIES = {
    "0000001": record("0000001", BOTANY, "840: Київ"),
    "2": record("2", UNIVERSITY, "840: Львів", "803: ^Ihttps://www.fern.example/uk/"),
    "3": record("3", "Ніжинська філія Папоротського університету хмарознавства", "803: ^Ihttp://fern.example"),
    "4": record("4", "Лісовий кабінет мохознавства", "840: Київ", "510: ^20000001^5b"),
    "5": record("5", "^AМузей вигаданих хмар^CОдеса"),
    "8": record("8", "Ніжинський державний медичний університет", "840: Ніжин"),
    "6": record("6", "Товариство друзів папороті"),
}


def organisation(ror_id, *labels, city="Kyiv", country="UA", aliases=(), site=None, ids=None, **more):
    names = [{"value": label, "types": ["label"], "lang": "en" if label.isascii() else "uk"} for label in labels]
    names[0]["types"].append("ror_display")
    return {
        "id": ROR + ror_id,
        "names": names + [{"value": alias, "types": ["alias"], "lang": None} for alias in aliases],
        "status": "active",
        "established": None,
        "domains": [],
        "links": [{"type": "website", "value": site}] if site else [],
        "locations": [{"geonames_details": {"name": city, "country_code": country}}],
        "external_ids": [{"type": kind, "all": [value], "preferred": None} for kind, value in (ids or {}).items()],
        "relationships": [],
        **more,
    }


DUMP = [
    organisation(
        "0botany01",
        "Lisova Institute of Invented Botany",
        BOTANY,
        aliases=["Лісовий кабінет мохознавства"],
        ids={"wikidata": "Q900000001", "isni": "0000 0009 0000 0001"},
    ),
    organisation("0fernun02", "Fern University", UNIVERSITY, city="Lviv", site="https://fern.example"),
    organisation("0clouds03", "Музей вигаданих хмар", city="Kharkiv"),
    organisation("0ferns004", "Товариство друзів папороті", status="withdrawn"),
]


class Library:
    """A data directory with `BODIES` published, and `DUMP` beside it."""

    organisation = staticmethod(organisation)

    def __init__(self, folder):
        self.folder, self.data, self.bodies, self.organisations = folder, folder / "data", dict(BODIES), list(DUMP)
        self.dump = self.file("ror.json", json.dumps(DUMP, ensure_ascii=False, indent=1))

    def file(self, name, content):
        path = self.folder / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def run(self, *arguments, expect=0):
        result = kald(*arguments, "--data", self.data)
        assert result.exit_code == expect, result.stderr
        return result

    def proposals(self, *arguments):
        return json.loads(self.run("align", *arguments, "--format", "json").stdout)

    def pairs(self, *arguments):
        return [(one["id"], one["target"], one["sure"]) for one in self.proposals(*arguments)]

    def decide(self, *rows, flags=(), expect=0):
        table = "".join(f"{row}\n" for row in ("id,target,decision", *rows))
        return self.run("align", "--decisions", self.file("decided.csv", table), *flags, expect=expect)

    def decided(self):
        return [(one["id"], one["target"], one["decision"]) for one in self.proposals("--list")]

    def release(self):
        return json.loads(self.run("status", "--format", "json").stdout)["release"]

    def republish(self, *flags):
        return publish(self.data, *self.bodies.values(), flags=flags)

    def site(self):
        return client(self.data)


@pytest.fixture(scope="session")
def new_library(tmp_path_factory):
    new_folder = published_copies(tmp_path_factory, *BODIES.values())
    return lambda: Library(new_folder())


@pytest.fixture
def library(new_library):
    return new_library()


@pytest.fixture(scope="session")
def undecided(new_library):
    """For tests that store no decision."""
    return new_library()
