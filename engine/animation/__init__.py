"""Making things move by design: clips, skinning, inverse kinematics and paths."""
