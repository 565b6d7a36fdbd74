"""What a record means where it lacks a setting that is now always written."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from graph_tool import Graph

from sirqs_gt.errors import NetworkError
from sirqs_gt.networks import load_network


def completed(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Return the settings with what they leave unsaid: contacts in time have no end times."""
    return {"end_times": False, **settings} if settings.get("times") else dict(settings)


def recorded_network(network: Mapping[str, Any], settings: Mapping[str, Any]) -> Graph:
    """Load a record's network. Where `end_times` is unsaid, a time such as 20240131 is a number."""
    source, options = network["source"], network["options"]
    if completed(settings) == settings:
        return load_network(source, **options)
    try:
        return load_network(source, **options, end_times=False, time_format="number")
    except NetworkError:  # The times are dates.
        return load_network(source, **options, end_times=False)
