"""LifeData, validated."""
