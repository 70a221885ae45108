"""The HUD, handles, title screens and the scene's panel."""
