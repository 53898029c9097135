//! Reading triangles in every layout.
