"""Lower bounds: on the apron by an integer program, and on the cost by column generation."""
