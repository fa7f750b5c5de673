"""The closure, the burst and the onset of voicing of stops, and the tier that holds them."""
