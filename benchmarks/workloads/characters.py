"""Skeletons that play a cycle at staggered phases, with interpolated keys.

A frame poses the joints. It leaves out bounds, culling and vertices.
"""

JOINTS = 42
"""As many as the panda that comes with Panda3D."""
FRAMES = 300
