"""Writes GeoTIFFs."""

import numpy as np
import rasterio
from rasterio import Affine

GRID = Affine(10, 0, 500_000, 0, -10, 4_000_000)


def write(name, values, grid=GRID, crs="EPSG:32633", tags=None, **options):
    bands = np.moveaxis(np.atleast_3d(values), 2, 0)
    size = {"count": len(bands), "height": bands.shape[1], "width": bands.shape[2]}
    with rasterio.open(name, "w", dtype=values.dtype, transform=grid, crs=crs, **size, **options) as file:
        file.update_tags(**tags or {})
        file.write(bands)
