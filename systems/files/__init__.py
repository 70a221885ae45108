"""Models, and how they become entities."""
