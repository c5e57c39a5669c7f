"""Plans facilities with the search for stands: first stands that leave room for them, and then each kind."""
