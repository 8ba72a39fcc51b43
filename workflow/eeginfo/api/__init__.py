"""The functions that `eeginfo` exports, for scripts and notebooks."""
