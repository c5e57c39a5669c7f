"""Re-planning only the hours that an update can affect, so that its cost does not grow with what is loaded ahead.

An update is applied to a slice of the state. A window of the plan is then solved again, between turns that are held
where they are. What comes of both is a patch, which has only what differs. A slower pass goes over wider hours later.
"""
