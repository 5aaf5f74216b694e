"""A reader on this machine: an encoder-decoder model such as Flan-T5, run by CTranslate2 in 8-bit integers."""

import os
import re
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from lingcomp.errors import MissingDependencyError, OptionError, needs_extra
from lingcomp_evaluation.models.calls import CallFailed, Price, Reply, Request, Usage

# T5 takes input of any length, but its attention needs about 3 GB here, and four times that at twice the length.
LONGEST_INPUT = 8192
_SLACK_TOKENS = 64


@contextmanager
def loading(name: str) -> Iterator[Any]:
    """Yields transformers, and turns a model that cannot be had into an error that says so."""
    with needs_extra("local"):
        import torch  # noqa: F401
        import transformers
    transformers.logging.set_verbosity_error()
    transformers.logging.disable_progress_bar()
    try:
        yield transformers
    except (OSError, ValueError) as error:
        raise MissingDependencyError(f"cannot load the model {name}: {error}") from error


class LocalReader:
    """Greedy, whatever the temperature. Input that is too long is a failed call, and is never cut."""

    def __init__(self, model: str) -> None:
        with needs_extra("local"):
            import ctranslate2
        with loading(model) as transformers:
            config = transformers.AutoConfig.from_pretrained(model)
            self._tokenizer = transformers.AutoTokenizer.from_pretrained(model)
        if not config.is_encoder_decoder:
            raise OptionError(f"{model} is not an encoder-decoder model; serve it with Ollama or vLLM instead")
        self.name, self.identity = model, f"local-int8:{model}{_last_change(model)}"
        self.price: Price | None = Price(0, 0)
        self._longest = getattr(config, "max_position_embeddings", None) or LONGEST_INPUT
        self._translator = ctranslate2.Translator(str(_converted(model)), compute_type="int8")
        self._lock = threading.Lock()

    def complete(self, request: Request) -> Reply:
        prompt = "\n\n".join(filter(None, (request.system, request.prompt)))
        with self._lock:
            tokens = self._tokenizer.convert_ids_to_tokens(self._tokenizer.encode(prompt, truncation=False))
            if len(tokens) > self._longest:
                raise CallFailed(f"{self.name} reads at most {self._longest} tokens, and its input is never cut")
            # A small model that starts to repeat itself would otherwise do so for thousands of tokens.
            longest = min(request.max_tokens, 2 * len(tokens) + _SLACK_TOKENS)
            results = self._translator.translate_batch(
                [tokens], beam_size=1, max_input_length=0, max_decoding_length=longest
            )
            written = self._tokenizer.convert_tokens_to_ids(results[0].hypotheses[0])
            text = self._tokenizer.decode(written, skip_special_tokens=True)
        usage = Usage(len(tokens), len(written), 0.0)
        if not text.strip():
            raise CallFailed(f"{self.name} gave empty content", usage=usage)  # and would again
        return Reply(text, usage)


def _last_change(model: str) -> str:
    """Tells apart the states of a folder that is trained into again."""
    files = list(Path(model).iterdir()) if Path(model).is_dir() else []
    return f"@{max(file.stat().st_mtime_ns for file in files)}" if files else ""


def _converted(model: str) -> Path:
    home = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "lingcomp" / "readers"
    folder = home / (re.sub(r"[^\w.-]+", "--", model + _last_change(model)) + "-int8")
    if not folder.is_dir():
        from ctranslate2.converters import TransformersConverter

        home.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=home) as scratch, loading(model):
            made = TransformersConverter(model).convert(str(Path(scratch, "model")), quantization="int8")
            if not folder.is_dir():
                Path(made).rename(folder)
    return folder
