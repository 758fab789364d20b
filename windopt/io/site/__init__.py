"""Files about a site: its outlines, depths, houses and turbine positions."""
