"""lingcomp in LangChain."""

from lingcomp.errors import needs_extra

with needs_extra("langchain"):
    from lingcomp_integrations.langchain.compressor import LinguisticCompressor

__all__ = ["LinguisticCompressor"]
