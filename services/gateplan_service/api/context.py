"""What the views of one API process share."""

import threading

from flask import current_app

from gateplan_service.api.airports.following import Followers
from gateplan_service.api.airports.plan_texts import PlanTexts
from gateplan_service.settings import Settings
from gateplan_service.store import Jobs
from gateplan_service.store.airports.repository import Airports
from gateplan_service.store.tally import Tally

_LARGE_BODIES_AT_ONCE = 2


class Context:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.jobs = Jobs(settings)
        self.airports = Airports(self.jobs)
        self.tally = Tally(self.jobs.store)
        self.waiters = threading.Semaphore(settings.max_waiters)
        self.follower_places = threading.Semaphore(settings.max_followers)
        self.large_bodies = threading.Semaphore(_LARGE_BODIES_AT_ONCE)
        self.stopping = threading.Event()
        self.followers = Followers(self.airports, self.stopping)
        self.plan_texts = PlanTexts(self.airports)


def context() -> Context:
    shared: Context = current_app.extensions["gateplan"]
    return shared
