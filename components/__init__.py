"""The nouns of a scene: data only."""
