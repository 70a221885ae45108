"""The base class of meshes, textures, sounds and other data that never changes."""


class Asset:
    """Immutable data that is known by a digest of its content. Copies and snapshots share it."""

    digest: bytes

    def __deepcopy__(self, memo: object) -> "Asset":
        return self

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and other.digest == self.digest

    def __hash__(self) -> int:
        return hash(self.digest)
