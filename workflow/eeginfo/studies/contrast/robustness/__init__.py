"""The optional checks of a contrast: sensitivity, surrogates, reliability and coverage."""
