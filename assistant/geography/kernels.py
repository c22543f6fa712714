"""The few parts of SciPy that roads, addresses and advice need, without the rest of it.

Imported the usual way, they bring linear algebra, special functions and NumPy's Fortran tools,
which take longer to load than all that is used. Import this module where it is needed, not at the
top of a file: a console paints its board first.
"""

from assistant.importing import left_empty

with left_empty("numpy.f2py", "numpy.testing"):
    from scipy.sparse import coo_array, csr_array

try:
    with left_empty("scipy.optimize", "scipy.sparse.csgraph", "scipy.spatial"):
        from scipy.optimize._lsap import linear_sum_assignment
        from scipy.sparse.csgraph._shortest_path import dijkstra
        from scipy.sparse.csgraph._traversal import breadth_first_order, connected_components
        from scipy.spatial._kdtree import KDTree
except ImportError:  # A SciPy that has moved them is only slower to load.
    from scipy.optimize import linear_sum_assignment
    from scipy.sparse.csgraph import breadth_first_order, connected_components, dijkstra
    from scipy.spatial import KDTree

__all__ = [
    "KDTree",
    "breadth_first_order",
    "connected_components",
    "coo_array",
    "csr_array",
    "dijkstra",
    "linear_sum_assignment",
]
