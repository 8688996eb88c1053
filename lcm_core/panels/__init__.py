"""The widget panels that the apps show."""
