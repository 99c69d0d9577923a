"""The names of freedoms and of the forces that work on them. Arrays follow this order."""

FREEDOMS = ("ux", "uy", "uz", "rx", "ry", "rz")
FORCES = ("fx", "fy", "fz", "mx", "my", "mz")
MEMBER_FORCES = ("N", "Vy", "Vz", "T", "My", "Mz")

UX, UY, UZ, RX, RY, RZ = range(6)
KINDS = len(FREEDOMS)

# A freedom is measured in this power of length, and its force in force * length^(1 - power).
LENGTH_POWER = (1, 1, 1, 0, 0, 0)


def translations(dimensions: int) -> tuple[int, ...]:
    return (UX, UY, UZ)[:dimensions]


def rigid_motions(dimensions: int) -> tuple[int, ...]:
    return (UX, UY, RZ) if dimensions == 2 else (UX, UY, UZ, RX, RY, RZ)
