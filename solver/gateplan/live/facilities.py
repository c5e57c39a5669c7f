"""What updates have said of the facilities, beside the set-up."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime, tzinfo

from gateplan.formats.reading.period import moment_of
from gateplan.live.documents import Document
from gateplan.validation.facility_changes import key_of, with_facility_changes


@dataclass(frozen=True)
class FacilityChanges:
    """Each entry has an id and a kind."""

    patches: tuple[Document, ...] = ()
    """The fields that differ from the set-up's."""
    removed: tuple[Document, ...] = ()

    def applied_to(self, document: Document) -> Document:
        return with_facility_changes(document, self.patches, self.removed)

    def put(self, patches: Iterable[Document]) -> "FacilityChanges":
        merged = {key_of(patch): patch for patch in self.patches}
        named = set()
        for patch in patches:
            merged[key_of(patch)] = merged.get(key_of(patch), {}) | patch
            named.add(key_of(patch))
        return FacilityChanges(tuple(merged.values()), tuple(one for one in self.removed if key_of(one) not in named))

    def without(self, names: Iterable[Document]) -> "FacilityChanges":
        removed = {key_of(name): name for name in (*self.removed, *names)}
        kept = tuple(patch for patch in self.patches if key_of(patch) not in removed)
        return FacilityChanges(kept, tuple(removed.values()))

    def following_setup(self, old: Document, new: Document) -> "FacilityChanges":
        """A facility that the set-up defines anew loses what updates said of it, except for its closures."""
        before, after = ({key_of(one): one for one in setup.get("facilities") or ()} for setup in (old, new))
        patches = []
        for patch in self.patches:
            was, becomes = before.get(key_of(patch)), after.get(key_of(patch))
            if was == becomes:
                patches.append(patch)
            elif becomes and (added := _added_closures(patch, was or {})):
                closures = [*(becomes.get("closures") or ()), *added]
                patches.append({"id": patch["id"], "kind": patch["kind"], "closures": closures})
        removed = (name for name in self.removed if before.get(key_of(name)) == after.get(key_of(name)))
        return FacilityChanges(tuple(patches), tuple(name for name in removed if key_of(name) in after))

    def without_closures_before(self, horizon: datetime, zone: tzinfo) -> "FacilityChanges":
        def trimmed(patch: Document) -> Document:
            return patch | {"closures": [one for one in patch["closures"] if moment_of(one["end"], zone) >= horizon]}

        return replace(self, patches=tuple(trimmed(one) if one.get("closures") else one for one in self.patches))


def _added_closures(patch: Document, standing: Document) -> list[Document]:
    return [closure for closure in patch.get("closures") or () if closure not in (standing.get("closures") or ())]
