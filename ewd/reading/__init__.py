"""From files and data frames to LifeData."""
