"""lingcomp on a Ray cluster."""

from lingcomp.errors import needs_extra

with needs_extra("ray"):
    from lingcomp_integrations.ray.executor import RayExecutor

__all__ = ["RayExecutor"]
