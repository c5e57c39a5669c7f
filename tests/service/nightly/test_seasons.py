"""A season's file as the source of a nightly job."""

from datetime import UTC, datetime

from gateplan_service.nightly.config import load_config
from gateplan_service.nightly.planning import prepare
from tests.service.nightly.airport import write_config
from tests.solver.formats.reading.aidx.feed import GATES
from tests.solver.formats.reading.ssim.season import stays
from tests.solver.formats.reading.ssim.test_seasons import TEXT


def test_the_window_is_the_period_even_across_midnight(tmp_path):
    (tmp_path / "gates.json").write_bytes(GATES.data)
    (tmp_path / "season.dat").write_text(TEXT)
    [job] = load_config(write_config(tmp_path, source={"files": "season.dat", "gates_file": "gates.json"}))
    [stay] = stays(prepare(job, datetime(2026, 3, 9, 14, tzinfo=UTC), ()))
    assert stay.startswith("XA1 10 ")


def test_each_series_prefers_the_gate_that_it_has_in_the_plan_to_be_like(tmp_path):
    (tmp_path / "gates.json").write_text('[{"id": "A1"}, {"id": "A2"}]')
    (tmp_path / "reply.txt").write_text("SCR\nW25\n10FEB\nXHA\nKXA1 XA2 02MAR28MAR 1234567 180320 LHR0800 0900LHR JJ\n")
    (tmp_path / "season.json").write_text('{"series": [{"series": "XA2", "gate": "A2"}]}')
    source = {"files": "reply.txt", "gates_file": "gates.json"}
    [job] = load_config(write_config(tmp_path, source=source, like="season.json"))
    request = prepare(job, datetime(2026, 3, 9, 14, tzinfo=UTC), ()).request
    assert ([turn.usual_gates for turn in request.turns], request.weights.consistency) == ([("A2",)], 3)
