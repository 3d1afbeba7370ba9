"""Joins records: resolves links, infers their inverses, makes stubs and follows replacements."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property

from kald.build.record_groups import RecordGroups
from kald.model.authority import AUTHORITY_RECORD, INVERSE, Relation
from kald.model.folding import folded_name
from kald.model.outside_link import OutsideLink
from kald.model.resolved_links import Inverse, Neighbour, ResolvedLinks
from kald.model.summary import LinkSummary, RecordSummary

_UNFIT_ID = re.compile(r"\A\.\.?\Z|[\x00-\x1f\x7f]|.{201}")


class LinkGraph:
    """`summaries` holds every record with its links resolved, and a stub for every other id that was ever named."""

    def __init__(
        self,
        records: Mapping[str, RecordSummary],
        former_stubs: Iterable[str],
        variants: Callable[[str], Sequence[str]],
        outside_links: Callable[[str], tuple[OutsideLink, ...]],
    ) -> None:
        self._records, self._variants, self._outside_links = records, variants, outside_links
        self._neighbours: dict[str, Neighbour] = {}
        self._dated_by: defaultdict[str, set[str]] = defaultdict(set)
        self.summaries = {record_id: self._resolved(summary) for record_id, summary in records.items()}
        self.mentions: dict[str, list[tuple[str, int]]] = {}
        """For each stub, one (record, index of its link) for each heading that it is given; the commonest first."""
        self._inverses: defaultdict[str, list[tuple[str, LinkSummary]]] = defaultdict(list)
        self._add_stubs(former_stubs)
        self._groups = RecordGroups(self.summaries)
        self._replacements = self._final_replacements()
        self._replaces: defaultdict[str, list[str]] = defaultdict(list)
        for withdrawn, replacements in self._replacements.items():
            for replacement in replacements:
                self._replaces[replacement].append(withdrawn)

    def _resolved(self, summary: RecordSummary) -> RecordSummary:
        for link in summary.links:
            if link.target not in self._records:
                return summary._replace(links=tuple([self._resolved_link(summary.id, link) for link in summary.links]))
        return summary

    def _resolved_link(self, holder: str, link: LinkSummary) -> LinkSummary:
        target = link.target
        if target in self._records:
            return link
        if target is not None and not _UNFIT_ID.search(target):
            if link.target_is_key:
                found = self._by_key.get(f"001:{target}") or self._by_key.get(f"mfn:{target.lstrip('0')}") or []
                return link._replace(target=found[0] if len(found) == 1 else target)
            return link
        if not link.label:
            return link._replace(target=None)
        return link._replace(target=self._named(link.label, holder, by_variant=link.relation == "use_instead"))

    def _named(self, label: str, holder: str, *, by_variant: bool) -> str | None:
        """The one record with this heading; a current one goes before a deprecated one."""
        key = folded_name(label)
        others = [record_id for record_id in self._by_heading.get(key, ()) if record_id != holder]
        found = [record_id for record_id in others if self._records[record_id].status == "current"] or others
        if not found and by_variant:
            found = [record_id for record_id in self._by_variant.get(key, ()) if record_id != holder]
        return found[0] if len(found) == 1 else None

    @cached_property
    def _by_heading(self) -> dict[str, list[str]]:
        return _grouped(
            (summary.heading_key, summary.id)
            for summary in self._records.values()
            if summary.label and summary.record_type == AUTHORITY_RECORD
        )

    @cached_property
    def _by_variant(self) -> dict[str, list[str]]:
        """Holds only the variants that may be asked for, since all of them would take much memory."""
        links = (link for summary in self._records.values() for link in summary.links)
        sought = {folded_name(link.label) for link in links if link.relation == "use_instead" and link.label}
        sought.update(summary.heading_key for summary in self._records.values() if summary.status == "deprecated")
        return _grouped(
            (key, summary.id)
            for summary in self._records.values()
            if summary.status == "current" and summary.record_type == AUTHORITY_RECORD
            for key in sought.intersection(map(folded_name, self._variants(summary.id)))
        )

    @cached_property
    def _by_key(self) -> dict[str, list[str]]:
        # A withdrawn record's MFN may have been given to another.
        return _grouped(
            (key, summary.id)
            for summary in self._records.values()
            if summary.status == "current"
            for key in summary.keys
        )

    def _add_stubs(self, former_stubs: Iterable[str]) -> None:
        named: dict[str, list[tuple[str, int]]] = {stub: [] for stub in former_stubs if stub not in self._records}
        for summary in self.summaries.values():
            for index, link in enumerate(summary.links):
                if link.target is None or link.target == summary.id:
                    continue
                if link.target not in self._records:
                    named.setdefault(link.target, []).append((summary.id, index))
                # What a withdrawn record says of others no longer counts for them.
                if summary.status == "current" and link.relation in INVERSE:
                    self._inverses[link.target].append((summary.id, link))
                if summary.status == "current" and link.dated:
                    self._dated_by[link.target].add(summary.id)
        for stub, mentions in sorted(named.items()):
            self.mentions[stub] = self._one_mention_a_heading(mentions)
            self.summaries[stub] = RecordSummary(stub, None, "und", "body", "stub")
            for holder, index in self.mentions[stub][:1]:
                link = self.summaries[holder].links[index]
                self.summaries[stub] = RecordSummary(stub, link.label, link.language, link.kind, "stub")

    def _one_mention_a_heading(self, mentions: list[tuple[str, int]]) -> list[tuple[str, int]]:
        """Keep one mention of each heading of a stub. Those that are shown come first, and of them the commonest."""
        links = {(holder, index): self.summaries[holder].links[index] for holder, index in mentions}
        first: dict[tuple[str, str], tuple[str, int]] = {}
        counts: Counter[tuple[str, str]] = Counter()
        for mention in sorted(mentions, key=lambda mention: (links[mention].hidden, mention)):
            link = links[mention]
            if link.label:
                first.setdefault((link.label, link.language), mention)
                counts[link.label, link.language] += 1
        commonest_first = [first[name] for name, _ in counts.most_common()]
        return sorted(commonest_first, key=lambda mention: links[mention].hidden)

    def _final_replacements(self) -> dict[str, list[str]]:
        direct = {
            record_id: self._direct_replacements(summary)
            for record_id, summary in self.summaries.items()
            if summary.status == "deprecated"
        }
        final = {}
        for start, onward in direct.items():
            seen, ends, waiting = {start}, [], list(onward)
            for record_id in waiting:
                if record_id not in seen:
                    seen.add(record_id)
                    waiting += direct.get(record_id, ())
                    if not direct.get(record_id):
                        ends.append(record_id)
            final[start] = sorted(ends)
        return final

    def _direct_replacements(self, summary: RecordSummary) -> list[str]:
        stated = [link.target for link in summary.links if link.relation == "use_instead" and link.target != summary.id]
        if stated or not summary.label or summary.record_type != AUTHORITY_RECORD:
            return [target for target in stated if target]
        # Cataloguers merge two records by deleting one and giving its heading to the other, mostly as a variant.
        key = summary.heading_key
        same = [other for other in self._by_heading.get(key, ()) if self._records[other].status == "current"]
        heirs = same or self._by_variant.get(key, [])
        return heirs if len(heirs) == 1 else []

    def neighbour(self, record_id: str) -> Neighbour:
        """Return what other records may know of this one."""
        neighbour = self._neighbours.get(record_id)
        if neighbour is None:
            other = self.summaries[record_id]
            neighbour = Neighbour(other.id, other.label, other.language, other.kind, other.status, other.record_type)
            self._neighbours[record_id] = neighbour
        return neighbour

    def resolved_links(self, record_id: str) -> ResolvedLinks:
        """Return all that the other records, and people's decisions, add to a record."""
        summary = self.summaries[record_id]
        return ResolvedLinks(
            status=summary.status,
            targets=tuple([self.neighbour(link.target) if link.target else None for link in summary.links]),
            inverses=self._unstated_inverses(summary) if record_id in self._inverses else (),
            replacements=tuple(map(self.neighbour, self._replacements.get(record_id, ()))),
            replaces=tuple(map(self.neighbour, sorted(self._replaces.get(record_id, ())))),
            outside=self._outside_links(record_id),
            dated_by=tuple(sorted(self._dated_by.get(record_id, ()))),
            same_body=self._groups.same_body.get(record_id, ()),
            shared_sites=tuple(sorted(self._groups.shared_sites.get(record_id, ()))),
            indirect=tuple(sorted(self._groups.indirect.get(record_id, ()))),
            in_line=tuple(sorted(self._groups.in_line.get(record_id, ()))),
            hidden=self.is_hidden_stub(record_id),
        )

    def is_hidden_stub(self, record_id: str) -> bool:
        """Tell whether every link that gives a stub a heading is hidden."""
        mentions = self.mentions.get(record_id, ())
        return bool(mentions) and all(self.summaries[holder].links[index].hidden for holder, index in mentions)

    def _unstated_inverses(self, summary: RecordSummary) -> tuple[Inverse, ...]:
        """List the links that only the other record states. One is hidden if every field that states it is."""
        stated = {(link.target, link.relation) for link in summary.links}
        hidden: dict[tuple[str, Relation], bool] = {}
        for holder, link in self._inverses[summary.id]:
            key = (holder, INVERSE[link.relation])
            if key not in stated:
                hidden[key] = link.hidden and hidden.get(key, True)
        return tuple(
            [Inverse(relation, self.neighbour(holder), hidden[holder, relation]) for holder, relation in sorted(hidden)]
        )


def _grouped(pairs: Iterable[tuple[str, str]]) -> dict[str, list[str]]:
    groups: dict[str, list[str]] = {}
    for key, record_id in pairs:
        groups.setdefault(key, []).append(record_id)
    return groups
