"""The HUD, handles, and what a scene shows in its panel."""
