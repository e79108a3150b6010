"""The flow bound: RWA without wavelength continuity or whole lightpaths, proved by link prices."""
