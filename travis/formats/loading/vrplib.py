"""VRPLIB `.vrp` files, as routing with a loading cost."""

from dataclasses import replace

from travis.core.numbers import INF
from travis.formats.base import ImportOptions
from travis.formats.loading.vrplib_nodes import NodeReader
from travis.formats.loading.vrplib_scope import name_what_is_lacking
from travis.formats.loading.vrplib_syntax import Parts
from travis.formats.loading.vrplib_writer import render
from travis.formats.text.source import Source
from travis.problems.loading.instance import Instance

__all__ = ["read", "render"]


def read(source: Source, options: ImportOptions) -> Instance:
    parts = Parts(source)
    name_what_is_lacking(parts)
    reader = NodeReader(parts)
    instance: Instance = parts.roads.with_matrix(reader.instance(options))
    if (entry := parts.entries.get("DISTANCE")) is None:
        return instance
    limit = source.number(entry.value, entry.line, entry.written, minimum=0, infinite=True)
    source.check()
    if not limit:
        source.notice(f"line {entry.line}: a {entry.written} of 0 was read as no limit")
    services = reader.service_times()
    sites = tuple(
        site._replace(service=service)
        for site, service in zip(instance.sites, services, strict=True)
    )
    return replace(instance, sites=sites, route_duration=limit or INF)
