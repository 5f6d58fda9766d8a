"""Files in and out: scenes, tables, glTF, BVH, meshes, lessons and video."""
