"""Playing clips and tweens, skinning, inverse kinematics and paths."""
