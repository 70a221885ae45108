"""Entities, column-backed components, the schedule and snapshots."""
