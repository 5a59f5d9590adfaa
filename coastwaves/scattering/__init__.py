"""Linear scattering by a cross-shore profile. Internal."""
