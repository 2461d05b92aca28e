//! Sets of circles: their distances, clusters and common origin.
