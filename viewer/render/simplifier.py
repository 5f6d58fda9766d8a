"""Run as a program of its own, since the library would hold up the interpreter: a mesh in, and a lighter one out."""

import pickle
import sys

if __name__ == "__main__":
    import numpy as np
    import pyfqmr
    from scipy.spatial import KDTree

    positions, faces, count = pickle.load(sys.stdin.buffer)
    # Vertices that were split at creases and seams are joined again, or every patch would shrink by itself.
    _, firsts, welded = np.unique(positions.astype("f4").view("V12").ravel(), return_index=True, return_inverse=True)
    simplifier, size = pyfqmr.Simplify(), float(np.ptp(positions, axis=0).max()) or 1.0
    simplifier.setMesh(positions[firsts] / size, welded[faces].astype(np.int32))
    simplifier.simplify_mesh(target_count=count, preserve_border=False, verbose=False)
    fewer, triangles, _ = simplifier.getMesh()
    pickle.dump((fewer * size, triangles, KDTree(positions).query(fewer * size)[1]), sys.stdout.buffer)
