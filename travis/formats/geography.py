"""Where in the world a latitude and a longitude are."""

import math

from travis.problems.geometry.globe import project

Degrees = tuple[float, float]
"""Latitude, longitude."""

CITIES: dict[str, Degrees] = {
    "Addis Ababa": (9.0, 38.7),
    "Anchorage": (61.2, -149.9),
    "Athens": (38.0, 23.7),
    "Auckland": (-36.8, 174.8),
    "Bangkok": (13.8, 100.5),
    "Beijing": (39.9, 116.4),
    "Berlin": (52.5, 13.4),
    "Bogotá": (4.7, -74.1),
    "Buenos Aires": (-34.6, -58.4),
    "Cairo": (30.0, 31.2),
    "Cape Town": (-33.9, 18.4),
    "Chicago": (41.9, -87.6),
    "Dakar": (14.7, -17.5),
    "Delhi": (28.6, 77.2),
    "Denver": (39.7, -105.0),
    "Dubai": (25.2, 55.3),
    "Frankfurt": (50.1, 8.7),
    "Helsinki": (60.2, 24.9),
    "Hong Kong": (22.3, 114.2),
    "Houston": (29.8, -95.4),
    "Istanbul": (41.0, 29.0),
    "Jakarta": (-6.2, 106.8),
    "Johannesburg": (-26.2, 28.0),
    "Kinshasa": (-4.3, 15.3),
    "Kyiv": (50.5, 30.5),
    "Lagos": (6.5, 3.4),
    "Lima": (-12.0, -77.0),
    "Lisbon": (38.7, -9.1),
    "London": (51.5, -0.1),
    "Los Angeles": (34.1, -118.2),
    "Madrid": (40.4, -3.7),
    "Manila": (14.6, 121.0),
    "Mexico City": (19.4, -99.1),
    "Miami": (25.8, -80.2),
    "Mogadishu": (2.0, 45.3),
    "Moscow": (55.8, 37.6),
    "Mumbai": (19.1, 72.9),
    "Nairobi": (-1.3, 36.8),
    "New York": (40.7, -74.0),
    "Novosibirsk": (55.0, 82.9),
    "Oslo": (59.9, 10.8),
    "Paris": (48.9, 2.4),
    "Perth": (-32.0, 115.9),
    "Rome": (41.9, 12.5),
    "Santiago": (-33.4, -70.7),
    "São Paulo": (-23.6, -46.6),
    "Seoul": (37.6, 127.0),
    "Shanghai": (31.2, 121.5),
    "Singapore": (1.3, 103.8),
    "Sydney": (-33.9, 151.2),
    "Tashkent": (41.3, 69.3),
    "Tehran": (35.7, 51.4),
    "Tokyo": (35.7, 139.7),
    "Toronto": (43.7, -79.4),
    "Vancouver": (49.3, -123.1),
    "Vienna": (48.2, 16.4),
    "Warsaw": (52.2, 21.0),
}
"""Landmarks, by which a reader sees that two columns are swapped."""


def whereabouts(point: Degrees) -> str:
    """52.52° N, 13.41° E, near Berlin."""
    distance, city = min(
        (math.hypot(*project(place, point)), name) for name, place in CITIES.items()
    )
    near = f"near {city}" if distance < 40 else f"{round(distance, -1):,.0f} km from {city}"
    return (
        f"{abs(point[0]):.2f}° {'NS'[point[0] < 0]}, {abs(point[1]):.2f}° {'EW'[point[1] < 0]},"
        f" {near}"
    )
