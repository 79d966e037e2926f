"""What QGIS loads: the provider, its menu, settings, models and translations."""
