"""Slot messages."""

import codecs

import pytest

from gateplan import InvalidInput
from gateplan.formats import ReadOptions, Source, read
from gateplan.model import for_a_season

GATES = Source("stands.csv", b"Stand,Size\nA1,E\n")
DAILY = "XA101 XA102 02MAR04MAR 1234567 180320 LHR0800 0900CDG JJ"


def message(*lines, kind="SCR", season="W25", airport="XHA"):
    return "\n".join([kind, season, "10FEB", airport, *lines]) + "\n"


def reading(*texts, **options):
    sources = [Source("reply.txt", text if isinstance(text, bytes) else text.encode()) for text in texts]
    return read(sources, ReadOptions(gates=GATES, **options))


def stays(*texts, **options):
    turns = reading(*texts, **options).request.turns
    return [f"{turn.id.partition('@')[0]} {turn.arrival:%y-%m-%d %H%M} {turn.departure:%d %H%M}" for turn in turns]


def test_a_turnaround_has_its_flights_seats_and_stations():
    request = reading(message("KXA0101 XA102 02MAR 180320 JFKLHR0800 0900CDGFCO JC")).request
    [turn] = request.turns
    assert (request.airport, turn.id, turn.airline, turn.aircraft, turn.passengers) == (
        "XHA",
        "XA101",
        "XA",
        "320",
        360,
    )
    assert {"departure_flight": "XA102", "origin": "LHR", "destination": "CDG"}.items() <= turn.attributes.items()


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        (
            ["NXA1 XA2 29DEC05JAN 1000000 180320 LHR0800 0900LHR JJ"],
            ["XA1 25-12-29 0800 29 0900", "XA1 26-01-05 0800 05 0900"],
        ),
        (
            ["HXA1 XA2 02MAR22MAR 0200000 180320 LHR0800 0900LHR JJ2"],
            ["XA1 26-03-03 0800 03 0900", "XA1 26-03-17 0800 17 0900"],
        ),
        (["KXA1 XA2 02MAR 180320 LHR2100 22002LHR JJ"], ["XA1 26-03-02 2100 04 2200"]),
        (["KXA1 XA2 02MAR 180320 LHR2100 0700LHR JJ"], ["XA1 26-03-02 2100 03 0700"]),
        (
            ["KU21 U22A 02MAR02MAR 1000000 180320 LHR2300 2400LHR JJ / CA.R030 /", "/ RA.XAAAA /"],
            ["U21 26-03-02 2300 03 0000"],
        ),
        (["KXA1 02MAR 180320 LHR2100 J", "K XA2 03MAR 180320 0700LHR J"], ["XA1 26-03-02 2100 03 0700"]),
        (
            ["CXA1 XA2 02MAR 180320 LHR0800 0900LHR JJ", "RXA1 XA2 02MAR 180320 LHR1000 1100LHR JJ"],
            ["XA1 26-03-02 1000 02 1100"],
        ),
        (
            [
                f"{code}XA1 XA2 02MAR 180320 LHR{hour}00 {hour}50LHR JJ"
                for code, hour in (("U", 10), ("O", 11), ("O", 12))
            ],
            ["XA1 26-03-02 1100 02 1150"],
        ),
        (
            ["OXA1 XA2 02MAR 180320 LHR1000 1100LHR JJ", "HXA1 XA2 02MAR 180320 LHR0800 0900LHR JJ"],
            ["XA1 26-03-02 0800 02 0900"],
        ),
    ],
    ids=["new year", "fortnightly", "nights", "unstated night", "extras", "single legs", "change", "offers", "held"],
)
def test_the_days_and_times_of_a_series(lines, expected):
    assert stays(message(*lines)) == expected


def test_later_messages_change_and_cancel_what_earlier_ones_hold():
    changes = "XXA101 XA102 03MAR 180320 LHR0800 0900CDG JJ", "KXA101 XA102 04MAR 180320 LHR1000 1100CDG JJ"
    texts = message(f"H{DAILY}", kind="SIR"), message(*changes)
    assert stays(*texts) == stays("".join(texts)) == ["XA101 26-03-02 0800 02 0900", "XA101 26-03-04 1000 04 1100"]


def test_times_are_in_utc_unless_the_message_says_otherwise():
    line = "KXA1 XA2 01JUN 180320 LHR0800 0900LHR JJ"
    assert stays(message(line, season="S26"), timezone="Europe/Paris") == ["XA1 26-06-01 1000 01 1100"]
    local = message(line, "SI ALL TIMES IN LOCAL", season="S26")
    assert stays(local, timezone="Europe/Paris") == ["XA1 26-06-01 0800 01 0900"]


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.replace("\n", " \r\n\r\n").encode(),
        lambda text: text.lower().replace("\n", "\r").encode(),
        lambda text: codecs.BOM_UTF8 + text.replace(" ", "\N{NO-BREAK SPACE}").encode(),
        lambda text: text.encode("utf-16"),
        lambda text: f"From: Slots, XHA <a@example.org>\nSubject: SCR\n\n{text}GI Regards,\nThe coordinator\n".encode(),
        lambda text: (
            text.replace("SCR\n", "QU XHAOPXH\n.XHAACXH 101200\nSCR\n/REF1\n")
            .replace("XHA\nK", "XHA\nREYT/09FEB\nK")
            .encode()
        ),
    ],
)
def test_a_message_reads_alike_however_it_was_saved(saved):
    text = message(f"K{DAILY}")
    assert stays(saved(text)) == stays(text)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (f"G{DAILY}", "action code"),
        (f"K{DAILY}".replace("04MAR", "31FEB"), "no such day as 31FEB"),
        (f"K{DAILY}".replace("04MAR", "01MAR"), "ends on 01MAR, before it starts"),
        (f"K{DAILY}".replace("1234567", "0000007"), "None of its days"),
        (f"K{DAILY}".replace("1234567", "7654321"), "days of the week"),
        (f"K{DAILY}".replace("0800", "2500"), "time of arrival"),
        (f"K{DAILY}"[:-11], "ends where it should have the time of departure"),
        (f"K{DAILY}".replace("320", "Q99"), "Unknown aircraft type"),
    ],
)
def test_a_bad_series_names_its_line_once(line, cause):
    text = message("KXB1 XB2 02MAR 180320 LHR1000 1100LHR JJ", line)
    with pytest.raises(InvalidInput, match=cause) as refused:
        reading(text)
    assert [problem.place for problem in refused.value.problems] == ["reply.txt, line 6"]
    assert stays(text, skip_invalid=True) == ["XB1 26-03-02 1000 02 1100"]


def test_a_series_below_the_free_text_is_not_lost_unseen():
    with pytest.raises(InvalidInput, match="line 7: A series stands below SI"):
        reading(message(f"K{DAILY}", "SI THANKS", f"K{DAILY}"))


@pytest.mark.parametrize("text", [f"K{DAILY}", f"SCR W25 10FEB XHA\nK{DAILY}", f"> SCR\n> W25\n> XHA\n> K{DAILY}"])
def test_a_message_without_its_heading_is_not_taken_for_a_table(text):
    with pytest.raises(InvalidInput, match="slot message without its heading"):
        reading(text)


def test_one_of_several_airports_must_be_named():
    text = message(f"K{DAILY}") + message("KXB1 XB2 02MAR 180320 LHR1000 1100LHR JJ", airport="XHB")
    with pytest.raises(InvalidInput, match="XHA and XHB"):
        reading(text)
    assert stays(text, airport="xhb") == ["XB1 26-03-02 1000 02 1100"]


def test_too_many_are_refused_before_any_is_expanded(monkeypatch):
    monkeypatch.delattr("gateplan.formats.reading.repetition.Repetition.days")
    text = message(*(f"KXA{n} XB{n} 29MAR24OCT 1234567 180320 LHR0800 0900LHR JJ" for n in range(1200)), season="S26")
    with for_a_season(), pytest.raises(InvalidInput, match=r"line 1195: .* over 250,000 turns"):
        reading(text)
