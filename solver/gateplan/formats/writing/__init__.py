"""Plans out: JSON, spreadsheets, the chart and AIDX."""
