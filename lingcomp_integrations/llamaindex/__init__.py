"""lingcomp in LlamaIndex."""

from lingcomp.errors import needs_extra

with needs_extra("llamaindex"):
    from lingcomp_integrations.llamaindex.postprocessor import LinguisticPostprocessor

__all__ = ["LinguisticPostprocessor"]
