"""The scenes, the timing and the measures of quality that Kinema and its peers share. They need only numpy.

Scenes are Z-up, in metres and seconds, and random ones have the seed 0.
"""

DT = 1 / 60
GRAVITY = 9.81
