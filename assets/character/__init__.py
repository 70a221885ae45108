"""The bundled character: its joints, its mesh and its clips, all made by code."""
