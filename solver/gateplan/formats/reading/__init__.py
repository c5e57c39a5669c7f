"""Schedules in. Each format yields movements, `turns` makes turns of them, and `draft` has those validated."""
