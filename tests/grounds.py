"""Synthetic sites for the tests of layers and streams. Metres and days."""

SAND = {"name": "sand", "thickness": 12, "conductivity": 8, "anisotropy": 0.1, "specific_storage": 1e-4}
SILT = {"name": "silt", "thickness": 4, "conductivity": 0.5, "anisotropy": 0.2, "specific_storage": 4e-4}
GRAVEL = {"name": "gravel", "thickness": 14, "conductivity": 40, "anisotropy": 0.3, "specific_storage": 5e-5}

UPPER = {"name": "upper", "thickness": 10, "flow": "horizontal", "transmissivity": 50, "storativity": 1e-3}
CLAY = {"name": "clay", "thickness": 5, "resistance": 400, "storativity": 2e-3}
LOWER = {"name": "lower", "thickness": 20, "flow": "horizontal", "transmissivity": 300, "storativity": 2e-4}
TWO_AQUIFERS = {
    "layer": [UPPER, CLAY, LOWER],
    "well": {"radius": 0.15, "layer": "lower"},
    "test": {"rate": 800},
    "observation": [
        {"name": "deep", "distance": 25, "layer": "lower"},
        {"name": "shallow", "distance": 25, "layer": "upper"},
    ],
}

T, S, Q, DISTANCE, CONDUCTANCE = 400, 0.12, 1000, 250, 3
CREEK = {"name": "creek", "type": "stream", "distance": DISTANCE, "azimuth": 90, "conductance": CONDUCTANCE}
RIVER = {"name": "river", "type": "constant-head", "distance": DISTANCE, "azimuth": 90}
VALLEY = {"aquifer": {"transmissivity": T, "storativity": S}, "test": {"rate": Q}, "boundary": [CREEK]}
