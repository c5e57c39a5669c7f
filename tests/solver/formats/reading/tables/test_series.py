"""Tables whose rows are series."""

import random
from datetime import date

import pytest

from gateplan import InvalidInput
from gateplan.formats.reading.repetition import Repetition
from gateplan.model import for_a_season
from gateplan.model.series import series_of
from tests.solver.seasons.seasons import HEADER, request_of


def stays(table, **options):
    turns = request_of(table, **options).turns
    return [f"{turn.id} {turn.arrival:%H:%M%z} {turn.departure:%d %H:%M%z}".replace("+0000", "") for turn in turns]


@pytest.mark.parametrize("seed", range(20))
def test_a_repetition_counts_and_lists_the_days_of_the_calendar(seed):
    chance = random.Random(seed)
    first, last, start, end = (739_000 + chance.randrange(*days) for days in ((30,), (30, 90), (50,), (20, 90)))
    weekdays, weeks = chance.sample(range(1, 8), 3), chance.choice([1, 2])
    days = [day for day in range(first, last + 1) if date.fromordinal(day).isoweekday() in weekdays]
    days = [day for day in days if start <= day <= end and (day - first) // 7 % weeks == 0]
    repetition = Repetition(first, last, weekdays, weeks)
    assert (repetition.days(start, end), repetition.count(start, end)) == (days, len(days))


def test_each_row_gives_a_turn_for_each_of_its_days():
    table = (
        HEADER + "XA1,2026-03-02,2026-03-10,1..4...,22:00,06:00+1,320,1\nXA3,2026-03-03,2026-03-03,,08:00,09:00,320,1\n"
    )
    assert stays(table) == [
        "XA1@2026-03-02 22:00 03 06:00",
        "XA1@2026-03-05 22:00 06 06:00",
        "XA1@2026-03-09 22:00 10 06:00",
        "XA3 08:00 03 09:00",
    ]
    assert stays(table, from_time="2026-03-06", to_time="2026-03-07") == ["XA1 22:00 06 06:00"]


def mondays(headers, *periods, **options):
    rows = "".join(f"XA{n},{period},1......,08:00,09:00,320\n" for n, period in enumerate(periods))
    table = f"Flight,{headers},Days,STA,STD,Aircraft\n{rows}"
    return [f"{turn.arrival:%Y-%m-%d}" for turn in request_of(table, **options).turns]


@pytest.mark.parametrize(
    ("headers", "period"),
    [
        ("From date,To date", "46083,46096"),
        ("Period", "02MAR26-15MAR26"),
        ("Period", "02MAR2615MAR26"),
        ("Period", "2 Mar 2026 to 15 March 2026"),
        ("Validity", "2026-03-02/2026-03-15"),
        ("Zeitraum", "2.3.2026 – 15.03.2026"),
        ("Period", "02/03/2026 - 15/03/2026"),
    ],
)
def test_a_period_may_be_in_one_column_or_have_lost_its_format(headers, period):
    assert mondays(headers, period) == ["2026-03-02", "2026-03-09"]
    assert mondays(headers, period, from_time="2026-03-05", to_time="2026-04-30") == ["2026-03-09"]


def test_among_periods_a_cell_may_be_a_single_day_and_any_other_is_a_fault_of_its_row():
    assert mondays("Period", "02MAR26-08MAR26", "16MAR26") == ["2026-03-02", "2026-03-16"]
    with pytest.raises(InvalidInput, match=r"row 3, column B 'Period'.*'summer'"):
        mondays("Period", "02MAR26-08MAR26", "summer")


@pytest.mark.parametrize("headers", ["Eff date,Disc date", "Begin,End", "Valid from,Expiry", "Alku,Loppu"])
def test_the_only_two_dates_of_a_row_that_repeats_are_its_period_under_any_headers(headers):
    table = f"Flight,{headers},Days,STA,STD,Aircraft\nXA1,2026-03-02,2026-03-15,1.3.5..,08:00,09:00,320\n"
    assert len(stays(table)) == 6


def test_a_period_without_years_lies_in_the_season_that_is_asked_for():
    summer = mondays("Period", "29MAR24OCT", "29MAR31MAR", "19OCT24OCT", to_time="2026-10-25")
    assert (summer[0], summer[-3:], len(summer)) == ("2026-03-30", ["2026-10-19", "2026-03-30", "2026-10-19"], 32)
    winter = mondays("From,To", "25OCT,27MAR", to_time="2027-03-28")
    assert (winter[0], winter[-1]) == ("2026-10-26", "2027-03-22")
    for day in ("2026-03-30", "2026-10-19"):
        assert mondays("From,To", "29MAR,24OCT", "01JUN,30JUN", date=date.fromisoformat(day)) == [day]
    with pytest.raises(InvalidInput, match=r"have no year\. Give the season's end with --to"):
        mondays("Period", "29MAR24OCT")
    with pytest.raises(InvalidInput, match="before it starts"):
        mondays("From,To", "15MAR,02MAR", to_time="2026-03-28")


def test_rows_without_a_period_need_one_from_the_options():
    table = "Flight,Days,STA,STD,Aircraft\nXA1,1.3....,08:00,09:00,320\n"
    assert len(stays(table, from_time="2026-03-02", to_time="2026-03-16")) == 4
    with pytest.raises(InvalidInput, match=r"row 2: The row repeats without end.*--date.*--from"):
        stays(table)


def test_a_series_runs_through_both_changes_of_the_clocks_with_the_longer_stay():
    rows = (f"XA{n},{day},{day},,02:10,02:50,320,1\n" for n, day in enumerate(("2026-03-29", "2026-10-25")))
    assert stays(HEADER + "".join(rows), timezone="Europe/Paris") == [
        "XA0 01:10+0100 29 03:50+0200",
        "XA1 02:10+0200 25 02:50+0100",
    ]


def test_arrivals_and_departures_in_rows_of_their_own_make_night_stops():
    table = "Flight,Direction,Valid from,Valid to,Days,Time,Aircraft\n"
    table += "XA1,A,2026-03-02,2026-03-03,1234567,22:00,320\nXA2,D,2026-03-03,2026-03-04,1234567,06:00,320\n"
    assert stays(table) == ["XA1@2026-03-02 22:00 03 06:00", "XA1@2026-03-03 22:00 04 06:00"]
    assert set(map(series_of, request_of(table).turns)) == {"XA2"}


def test_a_column_may_name_the_series():
    [turn] = request_of("Flight,Series,STA,STD,Size\nXA1,Shuttle,2026-03-02 08:00,2026-03-02 09:00,C\n").turns
    assert series_of(turn) == "Shuttle"


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("XB1,2026-03-15,2026-03-02,1234567,08:00,09:00,320,1", "column C .*before it starts"),
        ("XB1,2026-03-02,soon,1234567,08:00,09:00,320,1", "column C .*soon"),
        ("XB1,2026-03-02,2026-03-15,often,08:00,09:00,320,1", "column D .*days of the week"),
        ("XB1,2026-03-02,2026-03-15,1234567,8 or so,09:00,320,1", "column E"),
        ("XB1,2026-03-02,2026-03-15,1234567,08:00,09:00,Q99,1", "column G .*Unknown aircraft"),
        ("XB1,2026-03-02,2099-12-31,1234567,08:00,09:00,320,1", "more than 400 days"),
    ],
)
def test_a_bad_series_names_its_row_once(row, cause):
    with pytest.raises(InvalidInput, match=f"row 3.*{cause}") as refused:
        request_of(f"{HEADER}XA1,2026-03-02,2026-03-15,1234567,08:00,09:00,320,1\n{row}\n")
    assert len(refused.value.problems) == 1


@pytest.mark.parametrize(("period", "option"), [("soon,2026-03-15", "to_time"), ("2026-03-02,soon", "from_time")])
def test_a_period_that_is_open_at_one_end_does_not_hide_a_bad_series(period, option):
    rows = f"XA1,2026-03-02,2026-03-15,1234567,08:00,09:00,320,1\nXB1,{period},1234567,08:00,09:00,320,1\n"
    with pytest.raises(InvalidInput, match=r"row 3.*soon"):
        request_of(HEADER + rows, **{option: "2026-03-10"})


def test_a_series_that_is_kept_despite_a_fault_is_kept_on_all_its_days():
    rows = "XA1,2026-03-02,2026-03-04,often,08:00,09:00,320,1\nXB1,2026-03-02,soon,1234567,08:00,09:00,320,1\n"
    assert [stay[:14] for stay in stays(HEADER + rows, skip_invalid=True)] == [f"XA1@2026-03-0{n}" for n in (2, 3, 4)]


def test_too_many_are_refused_before_any_is_expanded(monkeypatch):
    monkeypatch.delattr("gateplan.formats.reading.repetition.Repetition.days")
    table = HEADER + "".join(f"XA{n},2026-01-01,2026-12-31,1234567,08:00,09:00,320,1\n" for n in range(700))
    with pytest.raises(InvalidInput, match="`gateplan season` plans up to 250,000"):
        request_of(table)
    with for_a_season(), pytest.raises(InvalidInput, match=r"row 686: .* over 250,000 turns"):
        request_of(table)


def test_a_fortnightly_row_keeps_to_its_weeks_wherever_the_period_is_cut():
    table = "Flight,Valid from,Valid to,Days,Frequency rate,STA,STD,Type\n"
    table += "XA1,2026-03-02,2026-03-31,1......,2,08:00,09:00,320\n"

    def days(table, **options):
        return [turn.arrival.day for turn in request_of(table, **options).turns]

    assert days(table) == [2, 16, 30]
    assert days(table, from_time="2026-03-09", to_time="2026-03-24") == [16]
    assert days(table.replace(",2,", ",,")) == [2, 9, 16, 23, 30]
    with pytest.raises(InvalidInput, match=r"Frequency rate.*not a number of weeks"):
        days(table.replace(",2,", ",often,"))
