"""A season's report as a workbook."""

import io
from collections.abc import Iterator

from gateplan.formats.writing.alerts import gravest_first
from gateplan.formats.writing.season.comparison import Season, side_by_side
from gateplan.formats.writing.season.wording import extra_stands_in_words, proof_in_words
from gateplan.formats.writing.sheets import Row, add_contact, add_demand, add_sheet, listed, workbook_in

_DAY = ("date", "turns", "apron", "passenger_contact_rate", "tows")
_WEEK = ("first_day", "last_day", "apron", "passengers_off_contact", "walking_km", "turns_moved")


def write_workbook(season: Season) -> bytes:
    file = io.BytesIO()
    with workbook_in(file) as workbook:
        add_sheet(workbook, "Figures", list(_figure_rows(season)))
        add_sheet(workbook, "Extra stands", list(_proof_rows(season)))
        add_demand(workbook, season["busiest_day"])
        add_sheet(workbook, "Days", list(_day_rows(season)))
        for what in ("airline", "zone", "month"):
            add_contact(workbook, f"{what.title()}s", what, season[f"{what}s"])
        add_sheet(workbook, "Gate use", listed(season["metrics"]["gate_use"], "gate", "turns", "minutes", "share"))
        add_sheet(workbook, "Series", list(_series_rows(season)))
        if season["closure"]:
            add_sheet(workbook, "Closure", listed(season["closure"]["weeks"], *_WEEK))
        if alerts := gravest_first(season):
            rows = [(alert.message, alert.severity, alert.code) for alert in alerts]
            add_sheet(workbook, "Warnings", [("warning", "severity", "code"), *rows])
    return file.getvalue()


def _figure_rows(season: Season) -> Iterator[Row]:
    yield "figure", "season", *(scenario["name"] for scenario in season["scenarios"])
    for label, form, values in side_by_side(season):
        scale, unit = (100, ", %") if form.endswith("%") else (1, "")
        yield label + unit, *(None if value is None else round(scale * value, 2) for value in values)


def _proof_rows(season: Season) -> Iterator[Row]:
    yield "scenario", "extra_stands", "at_least", "proof"
    for one in (season, *season["scenarios"]):
        stands, proof = extra_stands_in_words(one["extra_stands"]), " ".join(proof_in_words(one))
        yield one.get("name", "season"), stands, one["extra_stands_proof"]["at_least"], proof or None


def _day_rows(season: Season) -> Iterator[Row]:
    """Each scenario adds a column, for its turns on the apron."""
    own = {day["date"]: day for day in season["days"]}
    aprons = [{day["date"]: day["apron"] for day in scenario["days"]} for scenario in season["scenarios"]]
    yield *_DAY, *(f"apron: {scenario['name']}" for scenario in season["scenarios"])
    for date in sorted(set(own).union(*aprons)):
        yield *map(own.get(date, {"date": date}).get, _DAY), *(apron.get(date) for apron in aprons)


def _series_rows(season: Season) -> Iterator[Row]:
    yield "series", "gate", "turns", "share", "other_gates", "apron"
    for one in season["series"]:
        yield (
            one["series"],
            one["gate"],
            one["turns"],
            one["share"],
            ", ".join(one["other_gates"]) or None,
            one["apron"],
        )
