"""A season's result, for a person to read."""

from gateplan.formats.writing.season import extra_stands_in_words, proof_in_words, side_by_side
from gateplan_service.cli.summary import Document, print_figures, print_headline, print_list, print_listed_alerts
from gateplan_service.cli.terminal import say

_COLUMN = 16


def print_season(season: Document) -> None:
    metrics, days = season["metrics"], season["days"]
    say(f"{days[0]['date']} to {days[-1]['date']}")
    print_headline(metrics)
    print_figures("Stands", _stands(season))
    print_listed_alerts(season)
    short = [f"{day['date']}: {day['apron']} of {day['turns']} turns" for day in days if day["apron"]]
    print_list("Days with turns without a stand", short)
    if season["scenarios"]:
        _print_scenarios(season)
    if season["closure"]:
        _print_closure(season["closure"])


def _stands(season: Document) -> list[tuple[str, str]]:
    curves = season["busiest_day"]["by_size"]
    peaks = ", ".join(f"{season['peak_demand'][curve['name']]} of {curve['name']} or larger" for curve in curves)
    figures = [("Most at once", peaks), ("Extra stands", extra_stands_in_words(season["extra_stands"]))]
    figures += [("", sentence) for sentence in proof_in_words(season)]
    if (gates := season["metrics"]["gates_per_series"]) is not None:
        figures.append(("Gates per series", f"{gates:.2f}"))
    return figures


def _print_scenarios(season: Document) -> None:
    names = ["Season", *(scenario["name"] for scenario in season["scenarios"])]
    say()
    say(f"{'Scenarios':<36}" + "".join(f"{name:>{_COLUMN}.{_COLUMN - 1}}" for name in names), bold=True)
    for label, form, values in side_by_side(season):
        cells = ("" if value is None else format(value, form) for value in values)
        say(f"  {label:<34}" + "".join(cell.rjust(_COLUMN) for cell in cells))


def _print_closure(closure: Document) -> None:
    say()
    say(f"Closing {', '.join(closure['gates'])} for {closure['days']} days adds", bold=True)
    say(f"  {'from':<12}{'no stand':>10}{'off contact':>14}{'walking, km':>14}{'turns moved':>14}")
    for week in closure["weeks"]:
        costs = f"{week['apron']:>10,}{week['passengers_off_contact']:>14,}{week['walking_km']:>14,.0f}"
        mark = "  the least" if week["first_day"] == closure["best_first_day"] else ""
        say(f"  {week['first_day']:<12}{costs}{week['turns_moved']:>14,}{mark}")
