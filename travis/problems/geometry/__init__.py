"""Where sites are and how far apart, for all problems. `plane.Geometry` joins the parts."""
