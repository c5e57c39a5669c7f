"""From movements to turns, once for all formats. `steps` has the steps in order."""
