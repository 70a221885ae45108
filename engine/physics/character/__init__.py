"""The kinematic character controller, and the spring arm of a camera that follows it."""
