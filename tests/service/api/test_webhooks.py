"""Completion webhooks, to receivers on loopback."""

import base64
import hashlib
import hmac
import json
import random
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from standardwebhooks import Webhook, WebhookVerificationError

from gateplan_service.api.signatures import signed_headers
from gateplan_service.api.webhooks import objection
from gateplan_service.settings import Settings
from gateplan_service.store.airports.undelivered import merged
from gateplan_service.store.outbox import MOST_ATTEMPTS
from tests.service.airport import Airport, turn
from tests.service.harness import eventually, small_day


class Receiver(BaseHTTPRequestHandler):
    def do_POST(self):
        self.server.calls.append((self.path, self.headers, self.rfile.read(int(self.headers["Content-Length"] or 0))))
        self.server.may_answer.wait(120)
        self.send_response(self.server.answers.pop(0) if self.server.answers else 204)
        self.send_header("Location", "/elsewhere")
        self.end_headers()

    do_GET = do_POST

    def log_message(self, *_):
        pass


@pytest.fixture
def receiver(cluster):
    with ThreadingHTTPServer(("127.0.0.1", 0), Receiver) as server:
        server.calls, server.answers, server.may_answer = [], [], threading.Event()
        server.may_answer.set()
        host = f"127.0.0.1:{server.server_port}"
        server.url = f"http://{host}/done?token=private"
        cluster.given |= {"webhook_hosts": host, "webhook_secret": "s3", "webhook_retry_seconds": 0.001}
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        yield server
        server.may_answer.set()
        server.shutdown()


def cancelled_job(api, receiver):
    job_id = api.submit(small_day(), params={"webhook": receiver.url})
    api.post(f"/v1/plans/{job_id}/cancel")
    return job_id


def settled(api, job_id):
    return eventually(lambda: (webhook := api.job(job_id)["webhook"])["status"] != "pending" and webhook)


def test_it_is_signed_and_retried_and_follows_no_redirect(cluster, receiver):
    receiver.answers += [500, 307, 302]
    cluster.start_worker()
    api = cluster.start_api()
    job = api.ended(api.submit(small_day(), params={"webhook": receiver.url}))
    assert settled(api, job["id"]) == {"status": "delivered", "attempts": 4, "error": None}
    assert [path for path, _, _ in receiver.calls] == ["/done?token=private"] * 4
    _, headers, body = receiver.calls[-1]
    parts = dict(part.split("=") for part in headers["Gateplan-Signature"].split(","))
    assert parts["v1"] == hmac.new(b"s3", parts["t"].encode() + b"." + body, hashlib.sha256).hexdigest()
    assert Webhook(b"s3").verify(body, dict(headers)) == json.loads(body)
    assert {headers["webhook-id"] for _, headers, _ in receiver.calls} == {job["id"]}
    assert json.loads(body).items() <= job.items()
    assert json.loads(body)["status"] == "succeeded"
    assert "private" not in api.process.output + json.dumps(job)


def test_an_airports_webhook_follows_its_published_plan_and_no_what_if(cluster, receiver):
    def told(version):
        eventually(lambda: receiver.calls and json.loads(receiver.calls[-1][2])["version"] == version)
        return [Webhook(b"s3").verify(body, dict(headers)) for _, headers, body in receiver.calls]

    receiver.answers += [500]
    cluster.start_worker()
    api = cluster.start_api()
    airport = Airport(api, "XMP", {"gates": [{"id": "A"}, {"id": "B", "distance": 9}], "webhook": receiver.url})
    airport.update({"turns": [turn("T1", 8, 9)]})
    eventually(lambda: (airport.status()["delivery"] or {}).get("status") == "delivered")
    trial = airport.what_if({"turns": [{"id": "T1", "pinned_gate": "B"}]})
    assert [(body["airport"], body["added"]) for body in told(1)] == [("XMP", ["T1"])] * 2
    receiver.may_answer.clear()
    airport.post(f"what-ifs/{trial['id']}/publish")
    assert told(2)[-1]["moves"] == [{"turn": "T1", "from": "A", "to": "B"}]
    assert [airport.update({})["version"] for _ in range(2)] == [3, 4]
    receiver.may_answer.set()
    assert [body["version"] for body in told(4)] == [1, 1, 2, 4]


def moved_one_by_one(airport, names):
    for name in names:
        airport.update({"turns": [{"id": name, "pinned_gate": "B"}]})
    return [{"turn": name, "from": "A", "to": "B"} for name in names]


def airport_with_a_webhook(cluster, receiver, turns):
    """They are all at gate A, and the receiver knows."""
    cluster.start_worker()
    airport = Airport(cluster.start_api(), "XMP", {"gates": [{"id": "A"}, {"id": "B"}], "webhook": receiver.url})
    airport.update({"turns": [turn(f"T{n}", 2 * n, 2 * n + 1, pinned_gate="A") for n in range(turns)]})
    await_delivery(airport, "delivered")
    return airport


def await_delivery(airport, status):
    eventually(lambda: (airport.status()["delivery"] or {}).get("status") == status)


def bodies_up_to(receiver, version):
    eventually(lambda: receiver.calls and json.loads(receiver.calls[-1][2])["version"] == version)
    return [json.loads(body) for _, _, body in receiver.calls]


def test_a_slow_receiver_is_told_of_every_move(cluster, receiver):
    cluster.given["lease_seconds"] = 100  # Its answers are slow, but in time.
    airport = airport_with_a_webhook(cluster, receiver, 4)
    receiver.may_answer.clear()
    moves = moved_one_by_one(airport, ["T0"])
    bodies_up_to(receiver, 2)
    moves += moved_one_by_one(airport, ["T1", "T2", "T3"])
    receiver.may_answer.set()
    bodies = bodies_up_to(receiver, 5)
    assert [(body["from_version"], body["version"]) for body in bodies] == [(0, 1), (1, 2), (2, 5)]
    assert [move for body in bodies for move in body["moves"]] == moves
    assert [update["version"] for update in bodies[-1]["updates"]] == [3, 4, 5]


def test_moves_that_could_not_be_delivered_go_out_with_the_next_version(cluster, receiver):
    airport = airport_with_a_webhook(cluster, receiver, 2)
    receiver.answers += [503] * MOST_ATTEMPTS
    moves = moved_one_by_one(airport, ["T0"])
    await_delivery(airport, "failed")
    moves += moved_one_by_one(airport, ["T1"])
    assert bodies_up_to(receiver, 3)[-1]["moves"] == moves


def test_the_webhook_has_whole_lists_where_the_history_cuts_them(cluster, receiver):
    airport = airport_with_a_webhook(cluster, receiver, 210)
    assert (len(bodies_up_to(receiver, 1)[0]["added"]), len(airport.history()[0]["added"])) == (210, 200)


def test_a_receiver_that_follows_any_mix_of_messages_ends_with_the_plan():
    """It acts on some messages whose answers are lost, and so hears of those versions again."""
    rng = random.Random(1)
    for _ in range(200):
        plan, known, entries = {}, {}, []
        for version in range(1, 12):
            new = {name: rng.choice("AB") for name in "tuvw" if rng.random() < 0.8}
            moves = [{"turn": name, "to": new[name]} for name in new if plan.get(name, new[name]) != new[name]]
            lists = {"moves": moves, "added": list(new.keys() - plan), "removed": list(plan.keys() - new)}
            plan = new
            entries.append({"from_version": version - 1, "updates": []} | lists)
            if rng.random() < 0.5:
                continue
            body = merged(entries)
            known |= {move["turn"]: move["to"] for move in body["moves"]}
            known |= {name: plan[name] for name in body["added"]}  # It looks new turns up.
            known = {name: gate for name, gate in known.items() if name not in body["removed"]}
            assert known == plan
            if rng.random() < 0.5:
                entries = []


@pytest.mark.parametrize("secret", ["whsec_MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw", "0123abcd", "whsec_é", "whsec_"])
def test_a_standard_receiver_gets_the_secret_as_the_manual_says(secret):
    theirs = secret if len(secret) > 30 else f"whsec_{base64.b64encode(secret.encode()).decode()}"
    headers = signed_headers("id", b"[1]", secret)
    assert Webhook(theirs).verify(b"[1]", headers) == [1]
    with pytest.raises(WebhookVerificationError):
        Webhook(theirs).verify(b"[2]", headers)


def test_it_gives_up_in_the_end_and_other_hosts_are_refused(cluster, receiver):
    receiver.answers += [503] * 99
    api = cluster.start_api(lease_seconds=1)
    webhook = settled(api, cancelled_job(api, receiver))
    assert (webhook["status"], webhook["attempts"]) == ("failed", MOST_ATTEMPTS)
    assert api.metric("gateplan_webhooks_total", outcome="failed") == 1
    other_name = receiver.url.replace("127.0.0.1", "localhost")
    assert api.post("/v1/plans", json=small_day(), params={"webhook": other_name}).status_code == 422


def test_a_delivery_survives_the_death_of_its_sender(cluster, receiver):
    receiver.may_answer.clear()
    first = cluster.start_api()
    job_id = cancelled_job(first, receiver)
    eventually(lambda: receiver.calls)
    first.process.kill()
    receiver.may_answer.set()
    assert settled(cluster.start_api(), job_id)["status"] == "delivered"
    assert len(receiver.calls) >= 2


@pytest.mark.parametrize(
    ("url", "is_allowed"),
    [
        ("https://Ops.example/a?b=c", True),
        ("http://ops.example:8080", True),
        ("https://tls.example/", True),
        ("http://[::1]:9/", True),
        ("http://tls.example/", False),
        ("https://ops.example.other.example/", False),
        ("https://ops.example@other.example/", False),
        ("https://other.example\\@ops.example/", False),
        ("https://other.example#ops.example", False),
        ("https://ops.example:99999/", False),
        ("https://ops.example/\r\nHost: x", False),
        ("ftp://ops.example/", False),
        ("", False),
    ],
)
def test_which_addresses_are_allowed(url, is_allowed):
    """Only the text is judged; nothing is sent."""
    settings = Settings(webhook_hosts=("ops.example", "tls.example:443", "[::1]"))
    assert (objection(url, settings) is None) == is_allowed


def test_the_webhook_tells_of_a_changed_belt(cluster, receiver):
    cluster.start_worker()
    belts = [{"id": name, "kind": "belt"} for name in "12"]
    airport = Airport(
        cluster.start_api(), "XMP", {"gates": [{"id": "A"}], "facilities": belts, "webhook": receiver.url}
    )
    airport.update({"turns": [turn("T1", 8, 9)]})
    trial = airport.what_if({"setup": {"facilities": belts[1:]}})
    airport.post(f"what-ifs/{trial['id']}/publish")
    assert bodies_up_to(receiver, 2)[-1]["facility_moves"] == [{"turn": "T1", "kind": "belt", "from": "1", "to": "2"}]
