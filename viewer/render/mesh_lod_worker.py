"""A script that simplifies one mesh. It runs as a separate process, since pyfqmr holds the GIL while it works.

Standard input is a pickle of (positions, faces, target number of triangles). Standard output is a pickle of
(positions, faces, the index of the old vertex that is nearest to each new one).
"""

import pickle
import sys

if __name__ == "__main__":
    import numpy as np
    import pyfqmr
    from scipy.spatial import KDTree

    positions, faces, target_triangles = pickle.load(sys.stdin.buffer)

    # Vertices that were split at creases and seams are welded again, or every patch would shrink by itself.
    position_bytes = positions.astype("f4").view("V12").ravel()
    _, unique_vertices, welded_indices = np.unique(position_bytes, return_index=True, return_inverse=True)

    size = float(np.ptp(positions, axis=0).max()) or 1.0
    simplifier = pyfqmr.Simplify()
    simplifier.setMesh(positions[unique_vertices] / size, welded_indices[faces].astype(np.int32))
    simplifier.simplify_mesh(target_count=target_triangles, preserve_border=False, verbose=False)
    unit_positions, new_faces, _ = simplifier.getMesh()

    new_positions = unit_positions * size
    _, nearest_old_vertices = KDTree(positions).query(new_positions)
    pickle.dump((new_positions, new_faces, nearest_old_vertices), sys.stdout.buffer)
