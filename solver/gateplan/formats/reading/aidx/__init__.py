"""IATA's Aviation Information Data Exchange: from messages, to flight legs, to movements. See docs/aidx.md."""
