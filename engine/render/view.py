"""A view: the pose, the projection and the frustum of a camera or a light."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..core.arrays import Array
from ..maths import affine, elementary, portable
from ..maths.affine import Affine
from ..maths.rotations import quat
from .billboards import Eye

NEAR_PLANE = 2
"""Its row in `View.planes`."""


@dataclass(frozen=True)
class View:
    rotation: Array
    """Its columns are the view's right, up and backward directions."""
    position: Array
    half_size: tuple[float, float]
    """Half the width and height that it sees: at a distance of 1, or everywhere if orthographic."""
    near: float
    far: float
    orthographic: bool = False
    pixels: float = 1.0
    """The height of its picture."""

    @classmethod
    def of_camera(
        cls, pose: Affine, aspect: float, fov_degrees: float, near: float, far: float, height: float = 0
    ) -> "View":
        """The scale of `pose` is ignored. A `height` makes the view orthographic."""
        position, rotation, _ = affine.decompose(pose)
        half = height / 2 or elementary.tan(math.radians(fov_degrees) / 2)
        return cls(
            np.array(quat.to_matrix(rotation)),
            np.array(position),
            (half * aspect, half),
            near,
            far,
            height > 0,
        )

    @property
    def forward(self) -> Array:
        return -self.rotation[:, 2]

    @property
    def eye(self) -> Eye:
        right, up, back = map(tuple, self.rotation.T.tolist())
        return (right, up, back), tuple(self.position.astype(float).tolist()), bool(self.orthographic)

    @cached_property
    def view_matrix(self) -> Array:
        matrix = np.eye(4)
        matrix[:3, :3], matrix[:3, 3] = self.rotation.T, portable.matmul(-self.position, self.rotation)
        return matrix

    @cached_property
    def projection(self) -> Array:
        """Takes what the view sees to OpenGL's cube from −1 to 1."""
        (width, height), near, far = self.half_size, self.near, self.far
        matrix = np.diag([1 / width, 1 / height, 0.0, 0.0])
        if self.orthographic:
            matrix[2, 2:], matrix[3, 3] = np.array([2, far + near]) / (near - far), 1
        else:
            matrix[2, 2:], matrix[3, 2] = np.array([far + near, 2 * far * near]) / (near - far), -1
        return matrix

    @cached_property
    def matrix(self) -> Array:
        return np.asarray(portable.matmul(self.projection, self.view_matrix))

    @cached_property
    def planes(self) -> Array:
        """Six planes (normal, offset) that face inwards. They are −w ≤ x, y, z ≤ w, taken back to the world."""
        planes = np.concatenate([self.matrix[3] + self.matrix[:3], self.matrix[3] - self.matrix[:3]])
        return planes / np.linalg.norm(planes[:, :3], axis=1, keepdims=True).clip(1e-300)  # type: ignore[no-any-return]

    def ray(self, x: float, y: float) -> tuple[Array, Array]:
        """The origin and direction of the ray through a point of the picture, given from −1 to 1."""
        across = portable.matmul(self.rotation[:, :2], np.array([x, y]) * self.half_size)
        if self.orthographic:
            return self.position + across, self.forward
        direction = self.forward + across
        return self.position, direction / portable.length(direction)

    def corners(self, near: float, far: float) -> Array:
        """The eight corners of the part of the view between two distances."""
        across = portable.matmul(
            np.array([(x, y) for x in (-1, 1) for y in (-1, 1)]) * self.half_size, self.rotation[:, :2].T
        )
        slices = [self.forward * depth + across * (1 if self.orthographic else depth) for depth in (near, far)]
        return self.position + np.concatenate(slices)  # type: ignore[no-any-return]
