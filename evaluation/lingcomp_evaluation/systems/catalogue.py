"""The things under test, by name or as objects."""

import hashlib
import inspect
import json
import os
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from importlib import metadata
from pathlib import Path
from typing import Any
from uuid import UUID, uuid4

import lingcomp
import lingcomp_integrations
from lingcomp.errors import OptionError
from lingcomp.programs.catalogue import BUILT_IN
from lingcomp_evaluation.identity import identity_of, own_code_digest
from lingcomp_evaluation.importing import IMPORT_PATH, imported
from lingcomp_evaluation.items import digest
from lingcomp_evaluation.models.local import last_change
from lingcomp_evaluation.ratios import Ratio, number
from lingcomp_evaluation.systems import baselines, frugal_prompt, neural, part_prompt, peers, r2c, selection_p
from lingcomp_evaluation.systems.saved_outputs import SavedOutputs
from lingcomp_evaluation.systems.top_k import TopK

# Cached outputs of a baseline are keyed by its version, 1 unless it is here: raise it whenever what it keeps changes.
_VERSIONS = {"frugalprompt": 2}
_GPT2 = "openai-community/gpt2"
_PLAIN = {
    "truncation": baselines.truncation,
    "newest": baselines.newest,
    "random": baselines.random_words,
    "bm25": baselines.bm25_sentences,
}
# name: the class, its default model, and the package whose version matters
_LOADED: dict[str, tuple[Callable[..., Any], str | None, str | None]] = {
    "embedding": (neural.EmbeddingSimilarity, "sentence-transformers/all-MiniLM-L6-v2", None),
    "selective-context": (neural.SelectiveContext, _GPT2, None),
    "llmslim": (peers.LLMSlim, None, "llmslim"),
    "llmlingua": (peers.LLMLingua, _GPT2, "llmlingua"),
    "longllmlingua": (peers.LongLLMLingua, _GPT2, "llmlingua"),
    "llmlingua-2": (peers.LLMLingua2, "microsoft/llmlingua-2-xlm-roberta-large-meetingbank", "llmlingua"),
    "frugalprompt": (frugal_prompt.FrugalPrompt, "google/electra-large-discriminator", None),
    "r2c": (r2c.R2C, "google-t5/t5-base", None),
    "partprompt": (part_prompt.PartPrompt, _GPT2, None),
    "selection-p": (selection_p.SelectionP, "FOLDER", None),
}
# These are written from their papers, so their rows always name the model, lest they pass for the published systems.
_REWRITTEN = ("frugalprompt", "r2c", "partprompt")
_ADAPTERS = {
    "langchain": "LinguisticCompressor",
    "llamaindex": "LinguisticPostprocessor",
    "history": "LinguisticMemoryMiddleware",
    "memory": "LinguisticMemory",
}
FOR_DOCUMENTS = ("LinguisticCompressor", "LinguisticPostprocessor")
TOP_K = "fewer-documents"
BASELINES = (TOP_K, *_PLAIN, *_LOADED)


@dataclass(frozen=True)
class System:
    """A recipe for a compressor, which pickles if it was given by name.

    `identity` keys its cached outputs. Only a `known` system's covers all that decides them, so the outputs of any
    other serve just to resume a run. One without `has_ratios` is set up already, and runs once.
    """

    name: str
    identity: str
    build: Callable[[Ratio | None], Any] = field(compare=False)
    known: bool = False
    has_ratios: bool = True
    # Equal after pickling, so that a worker builds it once; unequal to a look-alike that hides other state.
    token: UUID = field(default_factory=uuid4)
    # Of our own adapters: the class, and its arguments after the ratio, as a user would write them.
    code: tuple[str, ...] = ()
    # A lower top-k is built from a number of passages, which a whole data set decides, in place of the ratio.
    is_top_k: bool = False


def system_from(choice: Any, name: str | None = None, *, ranked: bool = True) -> System:
    """From a name as `lingcomp eval --system` takes it, a compressor, or a function from a ratio to a compressor."""
    if isinstance(choice, System):
        system = choice
    elif isinstance(choice, str | os.PathLike):
        text = os.fspath(choice)
        label, equals, rest = text.partition("=")
        system = (
            replace(_named(rest, ranked), name=label) if equals and not Path(text).exists() else _named(text, ranked)
        )
    else:
        called = getattr(choice, "__name__", type(choice).__name__)
        system = System(called, identity_of(choice), partial(_from_object, choice), has_ratios=_is_factory(choice))
    return replace(system, name=name) if name else system


def is_ours(name: str) -> bool:
    """Whether a system of this name runs one of lingcomp's programs."""
    return name in BUILT_IN or name.endswith(".py") or name.partition(":")[0] in _ADAPTERS


def _named(name: str, ranked: bool) -> System:
    kind, _, rest = name.partition(":")
    if name == TOP_K:
        return System(name, digest("top-k", ranked), partial(_top_k, ranked), known=True, is_top_k=True)
    if name in _PLAIN or kind in _LOADED:
        package = _LOADED[kind][2] if kind in _LOADED else None
        name = f"{kind}:{rest or _LOADED[kind][1]}" if kind in _REWRITTEN else name
        identity = digest(name + last_change(rest), _VERSIONS.get(kind, 1), _version(package))
        return System(name, identity, partial(_baseline, name), known=True)
    if kind in _ADAPTERS:
        return _ours(name, kind, rest or "default", ranked)
    if IMPORT_PATH.fullmatch(name) and not Path(name).exists():
        found = imported(name)
        return System(name, identity_of(found), partial(_from_path, name), has_ratios=_is_factory(found))
    if name.lower().removesuffix(".gz").endswith((".jsonl", ".json", ".csv", ".tsv")):
        saved = SavedOutputs(Path(name))
        return System(Path(name).name, _file_digest(name), partial(_from_object, saved), has_ratios=saved.has_ratios)
    try:
        return _ours(name, "langchain", name, ranked)
    except OptionError as error:
        others = f"a baseline ({', '.join(BASELINES)}), history, an import path or a file of outputs"
        raise OptionError(f"{error}. A system can also be {others}") from error


def _ours(name: str, adapter: str, program: str, ranked: bool) -> System:
    lingcomp.Compressor(program=_program(program))
    is_file = program.endswith(".py")
    options = {} if ranked or _ADAPTERS[adapter] not in FOR_DOCUMENTS else {"ranked": False}
    source = _file_digest(program) if is_file else program
    identity = digest(adapter, source, own_code_digest(), os.environ.get("LINGCOMP_SPACY_MODEL"), options)
    chosen = f"load_program({json.dumps(program)})" if is_file else json.dumps(program)
    code = (_ADAPTERS[adapter], *[f"program={chosen}"] * (program != "default"), *["ranked=False"] * bool(options))
    return System(name, identity, partial(_adapter, adapter, program, **options), known=not is_file, code=code)


def _program(program: str) -> Any:
    return lingcomp.load_program(program) if program.endswith(".py") else program


def _adapter(adapter: str, program: str, ratio: Ratio | None, **options: Any) -> Any:
    return getattr(lingcomp_integrations, _ADAPTERS[adapter])(ratio, program=_program(program), **options)


def _top_k(ranked: bool, k: Ratio | None) -> TopK:
    return TopK(int(number(k) or 1), ranked)


def _baseline(name: str, ratio: Ratio | None) -> Any:
    kind, _, model = name.partition(":")
    if name in _PLAIN:
        return partial(_PLAIN[name], ratio=number(ratio) or 1)
    make, default, _ = _LOADED[kind]
    if model and default is None:
        raise OptionError(f"{kind} takes no model")
    return partial(make(model or default) if default else make(), ratio=ratio)


def _from_path(path: str, ratio: Ratio | None) -> Any:
    return _from_object(imported(path), ratio)


def _from_object(thing: Any, ratio: Ratio | None) -> Any:
    return thing(ratio) if _is_factory(thing) else thing


def _is_factory(thing: Any) -> bool:
    return isinstance(thing, type | partial) or inspect.isroutine(thing)


def _file_digest(path: str) -> str:
    return hashlib.sha256(Path(path).read_bytes()).hexdigest()


def _version(package: str | None) -> str | None:
    try:
        return package and metadata.version(package)
    except metadata.PackageNotFoundError:
        return None
