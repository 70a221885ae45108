"""Colliders, rigid and soft bodies, joints, springs and characters."""
