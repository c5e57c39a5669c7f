"""A client of one airport of a running service, for any test or benchmark."""

from datetime import datetime, timedelta

import gateplan
from tests.service.harness import eventually


def turn(name, arrival, departure, **fields):
    """The times are hours of one day."""
    start, end = ((datetime(2026, 3, 2) + timedelta(hours=hours)).isoformat() for hours in (arrival, departure))
    return {"id": name, "arrival": start, "departure": end, "aircraft": "320"} | fields


def gates_of(plan):
    return {item["turn"]: item["gate"] for item in plan["result"]["assignments"]} if plan["result"] else {}


def is_valid(plan):
    return gateplan.check(gateplan.Request.from_dict(plan["request"]), plan["result"]["assignments"]).valid


class Airport:
    def __init__(self, api, code, setup=None):
        self.api, self.code, self.path = api, code, f"/v1/airports/{code}"
        if setup:
            response = api.call("PUT", self.path, json=setup)
            assert response.ok, response.text

    def get(self, part, **arguments):
        return self.api.get(f"{self.path}/{part}", **arguments)

    def post(self, part, **arguments):
        return self.api.post(f"{self.path}/{part}", **arguments)

    def status(self):
        """None while the store is away."""
        response = self.api.get(self.path)
        return response.json()["status"] if response.ok else None

    def send(self, update, key=None):
        """Changes, or the text of a file. Gives the version."""
        body = {"json": update} if isinstance(update, dict) else {"files": {"file": ("update", update)}}
        response = self.post("updates", headers={"Idempotency-Key": key} if key else {}, **body)
        assert response.status_code == 202, response.text
        return response.json()["version"]

    def plan(self, version=0):
        def published():
            plan = self.get("plan", params={"version": version, "wait": 5}).json()
            return plan.get("version", -1) >= version and plan

        return eventually(published)

    def update(self, update, key=None):
        return self.plan(self.send(update, key))

    def what_if(self, changes):
        response = self.post("what-ifs", json=changes)
        assert response.status_code == 202, response.text
        return self.api.ended(response.json()["id"])

    def history(self):
        entries, address = [], f"{self.path}/history?limit=200"
        while address:
            page = self.api.get(address).json()
            entries, address = entries + page["history"], page["next"]
        return entries
