"""The drawing layer: sheets, panels, axes and marks."""
