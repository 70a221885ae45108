"""A small BVH file, with its line numbers in mind."""

ARM = """\
HIERARCHY
ROOT hips
{
  OFFSET 0 9 0
  CHANNELS 6 Xposition Yposition Zposition Zrotation Xrotation Yrotation
  JOINT upper arm
  {
    OFFSET 2.5 0 0
    CHANNELS 3 Zrotation Xrotation Yrotation
    JOINT hånd
    {
      OFFSET 1 0 0
      CHANNELS 0
      End Site
      {
        OFFSET 0.5 0 0
      }
    }
  }
}
MOTION
Frames: 3
Frame Time: 0.5
0 10 0 0 0 0 0 0 0
1 10 0 90 0 0 0 0 0
2 10.5 0 90 0 0 90 0 0
"""
