"""Inverse kinematics: the joint rotations that bring the tips of a tree of bones to their targets."""
